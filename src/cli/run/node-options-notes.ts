import type { Checkpoint } from '../checkpoint.js';
import { replacesNodeOptions } from '../node-options.js';
import { isLauncher, scriptName } from './scripts.js';

const KEEP_OPTIONS =
  'sinkmeter loads through that variable. Add to it, as in NODE_OPTIONS="$NODE_OPTIONS --flag", or put "sinkmeter run --" directly before node.';

/** Says where a run lost the preload, or the program lost options of its own, because both use NODE_OPTIONS. */
export function nodeOptionsNotes(command: readonly string[], threads: readonly Checkpoint[]): string[] {
  const ignored = new Set(threads.flatMap(({ nodeOptions }) => nodeOptions.ignoredEnvFile ?? []));
  const notes = [...ignored].map(
    (file) =>
      `The program ran without the NODE_OPTIONS in ${file}, which Node ignores once sinkmeter has set that variable. Set them in the environment, or put "sinkmeter run --" directly before node.`,
  );
  const replacer = threads.find(({ nodeOptions }) => nodeOptions.replacedForChild);
  if (replacer !== undefined || replacesNodeOptions(command)) {
    const where =
      replacer === undefined ? 'in the command' : `for a command that ${scriptName(replacer.script)} started`;
    notes.push(`NODE_OPTIONS was replaced ${where}, so no Node.js process from there on was profiled. ${KEEP_OPTIONS}`);
  } else if (threads.every(({ script, threadId }) => threadId !== 0 || isLauncher(script))) {
    notes.push(
      `Only ${scriptName(threads[0]?.script)} itself was profiled. Either it started no Node.js process, or a script replaced NODE_OPTIONS. ${KEEP_OPTIONS}`,
    );
  }
  return notes;
}
