/** What a value may be: an option, an argument, or any part of a stored snapshot or profile. */
export interface Rule {
  /** Completes the sentence "… must be". */
  readonly expected: string;
  /** Judges the value itself, without its parts. It may throw an error of its own to give a more exact reason. */
  accepts(value: unknown): boolean;
  /** The parts of an accepted value. Each is checked before the next is asked for, so it can rely on earlier ones. */
  parts?(value: unknown): Iterable<Part>;
}

/** A part of a value, with its path from that value, such as `.name` or `[2]`, and the rule for it. */
export type Part = readonly [path: string, value: unknown, rule: Rule];

/** A rule for each option that a function takes, or for each field of an object. */
export type Rules = Readonly<Record<string, Rule>>;

const MAX_SHOWN_LENGTH = 60;

/** Gives a copy of the options without those that are undefined, or throws an error that starts with `where`. */
export function checkOptions<Options extends object>(
  where: string,
  options: Options | undefined,
  rules: Rules,
): Options {
  if (options === undefined) return {} as Options;
  const given: unknown = options;
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new TypeError(`${where}: options must be an object, got ${showValue(given)}`);
  }
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [key, value] of entries) {
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (rule === undefined) {
      const allowed = Object.keys(rules).sort().join(', ');
      throw new TypeError(
        `${where}: unknown option ${key}, set to ${showValue(value)}. The options here are ${allowed}`,
      );
    }
    checkValue(where, key, value, rule);
  }
  return Object.fromEntries(entries) as Options;
}

/** Throws an error that names the place, the value and what is allowed, unless the value and its parts pass. */
export function checkValue(where: string, name: string, value: unknown, rule: Rule): void {
  let accepted: boolean;
  try {
    accepted = rule.accepts(value);
  } catch (cause) {
    throw new TypeError(`${where}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
  if (!accepted) throw new TypeError(`${where}: ${name} must be ${rule.expected}, got ${showValue(value)}`);
  if (rule.parts === undefined) return;
  for (const [path, part, partRule] of rule.parts(value)) checkValue(where, name + path, part, partRule);
}

/** A short form of a value for an error message. */
export function showValue(value: unknown): string {
  const text = Array.isArray(value)
    ? `[${value.slice(0, MAX_SHOWN_LENGTH).map(showItem).join(', ')}]`
    : showItem(value);
  return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
}

function showItem(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${String(value)}n`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
