// The preload reaches a program through NODE_OPTIONS, which the program and its tools may use too.
import { readFileSync, statSync } from 'node:fs';
import * as util from 'node:util';

const ENV_FILE_FLAG = /^--env-file(?:-if-exists)?(?:=(.*))?$/s;

/** The NODE_OPTIONS in the last of Node's `--env-file` arguments that has any. Node ignores them if the variable is set. */
export function envFileOptions(args: readonly string[]): { file: string; options: string } | undefined {
  // Node looks past the script's name too, as far as `--`.
  const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  return own
    .flatMap((arg, index) => {
      const flag = ENV_FILE_FLAG.exec(arg);
      const file = flag === null ? undefined : (flag[1] ?? own[index + 1]);
      const options = file === undefined ? undefined : nodeOptionsIn(file);
      return file === undefined || options === undefined ? [] : [{ file, options }];
    })
    .at(-1);
}

/** Whether a command sets NODE_OPTIONS without keeping what the variable held. */
export function replacesNodeOptions(words: readonly string[]): boolean {
  const line = words.join(' ');
  return /(^|[\s;&("'])NODE_OPTIONS=/.test(line) && !/[$%]\{?NODE_OPTIONS/.test(line);
}

function nodeOptionsIn(file: string): string | undefined {
  // Node has had `--env-file` since 20.6, but has exported its parser only since 20.12.
  const { parseEnv } = util as { parseEnv?: (text: string) => { NODE_OPTIONS?: string } };
  try {
    // A pipe, as from `<(decrypt secrets)`, can be read only once, and that is for the program.
    if (!statSync(file).isFile()) return undefined;
    const text = readFileSync(file, 'utf8');
    return parseEnv ? parseEnv(text).NODE_OPTIONS : /^NODE_OPTIONS=(["'`]?)(.*?)\1\s*$/m.exec(text)?.[2];
  } catch {
    // Node itself tells the user of a file that is missing.
    return undefined;
  }
}
