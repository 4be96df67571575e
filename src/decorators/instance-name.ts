import { immediate } from '../platform/user-functions.js';
import { isObject } from '../platform/value-tests.js';
import { showValue } from '../validation/check-options.js';
import { A_NAME } from '../validation/value-rules.js';

/** The `name` option as a function. */
export type NameFunction = (instance: unknown) => unknown;

/** What a name function gave, or why it gave nothing of use. */
export type InstanceName = { name: string } | { fault: unknown };

const names = new WeakMap<NameFunction, WeakMap<object, InstanceName>>();

/** Asks a name function about an instance, once however many methods and decorators use it. */
export function nameOfInstance(read: NameFunction, instance: unknown): InstanceName {
  if (!isObject(instance)) return { fault: 'the method was called without its instance' };
  const known = names.get(read) ?? new WeakMap<object, InstanceName>();
  const answer = known.get(instance) ?? ask(read, instance);
  names.set(read, known.set(instance, answer));
  return answer;
}

function ask(read: NameFunction, instance: object): InstanceName {
  try {
    const name = immediate(read(instance));
    if (A_NAME.accepts(name)) return { name: name as string };
    return { fault: `it must give ${A_NAME.expected}, got ${showValue(name)}` };
  } catch (fault) {
    return { fault };
  }
}
