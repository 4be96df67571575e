// Rules for values that have parts, from which the stored formats are described.
import type { Part, Rule, Rules } from './check-options.js';
import { oneOf } from './value-rules.js';

/** An object's fields, before they are checked. */
export type Fields = Readonly<Record<string, unknown>>;

/**
 * An object whose fields follow some rules. Other fields pass, so that a later release can add to a format.
 *
 * @param related gives the checks that depend on several fields. They run once the fields have passed.
 */
export function anObjectWith(rules: Rules, related?: (object: Fields) => Iterable<Part>): Rule {
  return {
    expected: 'an object',
    accepts: (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
    *parts(object: Fields) {
      yield* fieldsOf(object, rules);
      if (related) yield* related(object);
    },
  };
}

/** The fields of an object that some rules name, each with its rule. */
export function fieldsOf(object: Fields, rules: Rules): Part[] {
  return Object.entries(rules).map(([key, rule]) => [`.${key}`, object[key], rule]);
}

/** The same rule for several fields. */
export function each(rule: Rule, ...keys: string[]): Rules {
  return Object.fromEntries(keys.map((key) => [key, rule]));
}

/** An array whose items follow a rule. */
export function anArrayOf(rule: Rule): Rule {
  return {
    expected: 'an array',
    accepts: Array.isArray,
    parts: (items: unknown[]) => Array.from(items, (item, index) => [`[${String(index)}]`, item, rule]),
  };
}

/** What a rule accepts, or `undefined`. */
export function optional(rule: Rule): Rule {
  return {
    expected: rule.expected,
    accepts: (value) => value === undefined || rule.accepts(value),
    parts: (value) => (value === undefined ? [] : (rule.parts?.(value) ?? [])),
  };
}

/** A rule for a condition that is worked out already, such as that one field is the sum of some others. */
export function holds(condition: boolean, expected: string): Rule {
  return { expected, accepts: () => condition };
}

/** A stage's name that is not in `names` yet. It is added there, so make a new set for each list of stages. */
export function aNewName(names: Set<unknown>): Rule {
  return {
    expected: 'a string that no other stage has',
    accepts: (name) => typeof name === 'string' && !names.has(name) && names.add(name).has(name),
  };
}

/** The `version` field of a stored format. */
export const VERSION_1 = oneOf(1);

/** Throws if stored data is of a later version. That is no mistake in the data, so it has an error of its own. */
export function refuseLaterVersion(subject: string, value: unknown): void {
  const version = (value as Fields | null | undefined)?.version;
  if (typeof version !== 'number' || !(version > 1)) return;
  throw new RangeError(
    `${subject} has version ${String(version)}, and this sinkmeter reads up to version 1. Upgrade sinkmeter to read it`,
  );
}
