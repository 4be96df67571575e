import { parseArgs, type ParseArgsConfig } from 'node:util';
import { CommandError } from './command-error.js';

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<Given extends Options> = ReturnType<typeof parseArgs<{ options: Given; allowPositionals: true }>>;

/** Reads a subcommand's arguments, or throws an error that names the wrong one. */
export function parseArguments<const Given extends Options>(args: string[], options: Given): Parsed<Given> {
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const type = Object.hasOwn(options, token.name) ? options[token.name]?.type : undefined;
    if (type === undefined) {
      const known = Object.keys(options).map((name) => `--${name}`);
      throw new CommandError(`unknown option ${token.rawName}. The options here are ${known.join(', ')}`);
    }
    if (type === 'boolean' && token.value !== undefined) throw new CommandError(`${token.rawName} takes no value`);
    if (type === 'string' && (!token.value || (!token.inlineValue && token.value.startsWith('--')))) {
      throw new CommandError(`${token.rawName} needs a value`);
    }
  }
  const parsed: unknown = parseArgs({ args, options, strict: false });
  return parsed as Parsed<Given>;
}

/** Splits arguments into our own options and the command to run, which starts after `--` or at the first other word. */
export function splitAtCommand(args: string[], options: Options): [own: string[], command: string[]] {
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const first = tokens.find(({ kind }) => kind !== 'option');
  if (first === undefined) return [args, []];
  return [args.slice(0, first.index), args.slice(first.index + (first.kind === 'positional' ? 0 : 1))];
}
