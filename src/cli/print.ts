import { CommandError, reasonOf } from './command-error.js';

/** Writes a line to standard output. A reader that has left, such as `head`, is no error. */
export async function print(text: string): Promise<void> {
  const error = await writeLine(process.stdout, text);
  if (error && error.code !== 'EPIPE') throw new CommandError(`cannot write the output: ${reasonOf(error)}`);
}

/** Writes a line to standard error. If that fails, there is nowhere left to say so. */
export async function printError(text: string): Promise<void> {
  await writeLine(process.stderr, text);
}

function writeLine(stream: NodeJS.WriteStream, text: string): Promise<NodeJS.ErrnoException | null | undefined> {
  if (stream.listenerCount('error') === 0) stream.on('error', () => undefined);
  return new Promise((resolve) => stream.write(`${text}\n`, resolve));
}
