import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { CommandError, reasonOf } from '../command-error.js';

const MAX_BYTES = 100_000_000;

/** The path that stands for standard input. */
export const STANDARD_INPUT = '-';

/** What messages call a path. */
export function sourceName(path: string): string {
  return path === STANDARD_INPUT ? 'standard input' : path;
}

/** Reads JSON as editors and shells save it, or throws an error that names the file and the cause. */
export async function readJson(path: string): Promise<unknown> {
  const name = sourceName(path);
  let bytes: Buffer | undefined;
  try {
    bytes = await readUpToLimit(path);
  } catch (error) {
    throw new CommandError(`cannot read ${name}: ${reasonOf(error)}`);
  }
  if (bytes === undefined) throw new CommandError(`${name} is over 100 MB, which is the most that sinkmeter reads`);
  return parse(name, decode(name, bytes));
}

async function readUpToLimit(path: string): Promise<Buffer | undefined> {
  if (path !== STANDARD_INPUT && (await stat(path)).size > MAX_BYTES) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  // A pipe has no size, so the limit is checked while reading too.
  for await (const chunk of (path === STANDARD_INPUT
    ? process.stdin
    : createReadStream(path)) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function decode(name: string, bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(1f8b|504b0304)/.test(start)) throw new CommandError(`${name} is compressed. Unpack it first`);
  if (/^(fffe0000|0000|..000000)/.test(start)) throw new CommandError(`${name} is UTF-32 or binary. Save it as UTF-8`);
  // JSON starts with an ASCII character, so a zero byte shows UTF-16 even with no byte-order mark.
  const encoding = /^(fffe|..00)/.test(start) ? 'utf-16le' : /^(feff|00)/.test(start) ? 'utf-16be' : 'utf-8';
  try {
    // With `stream`, a character that is cut in half is dropped, and the parser finds the file cut off.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lineAt(lenient, lenient.indexOf('\ufffd'));
    throw new CommandError(`${name} is not valid ${encoding.toUpperCase()} text, at line ${line}. Save it as UTF-8`);
  }
}

function parse(name: string, whole: string): unknown {
  // Trimming also removes a second byte-order mark. Windows' `copy` ends a file that it joins with Ctrl-Z.
  const text = (whole.endsWith('\x1a') ? whole.slice(0, -1) : whole).trim();
  if (text === '') throw new CommandError(`${name} is empty`);
  if (text.startsWith('<')) {
    throw new CommandError(`${name} is a page, not JSON. Give the .json file that sinkmeter run writes beside it`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = reasonOf(error);
    const position = Number(/at position (\d+)/.exec(message)?.[1]);
    if (position >= text.length || message.includes('Unexpected end')) {
      throw new CommandError(`${name} is cut off: it ends in the middle of its JSON`);
    }
    const cause = message.replace(/( in JSON)? at position .*| is not valid JSON$/s, '');
    const place = Number.isNaN(position) ? '' : `, at line ${lineAt(whole, whole.indexOf(text) + position)}`;
    throw new CommandError(`${name} is not valid JSON${place}: ${cause}`);
  }
}

function lineAt(text: string, position: number): string {
  return String(text.slice(0, position).split(/\r\n?|\n/).length);
}
