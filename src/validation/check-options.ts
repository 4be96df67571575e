/** What one option may be. */
export interface Rule {
  /** Completes "… must be". */
  readonly expected: string;
  /** May throw an error of its own to be more exact. */
  accepts(value: unknown): boolean;
}

/** The options that one place allows. */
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
    if (!Object.hasOwn(rules, key)) {
      const allowed = Object.keys(rules).sort().join(', ');
      throw new TypeError(
        `${where}: unknown option ${key}, set to ${showValue(value)}. The options here are ${allowed}`,
      );
    }
    checkValue(where, key, value, rules[key]!);
  }
  return Object.fromEntries(entries) as Options;
}

/** Throws an error that names the place, the value and what is allowed, unless the rule accepts the value. */
export function checkValue(where: string, name: string, value: unknown, rule: Rule): void {
  let accepted: boolean;
  try {
    accepted = rule.accepts(value);
  } catch (cause) {
    throw new TypeError(`${where}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
  if (!accepted) throw new TypeError(`${where}: ${name} must be ${rule.expected}, got ${showValue(value)}`);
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
