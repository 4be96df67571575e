import type { Stage } from '../core/stages/stage.js';
import { isObject } from '../platform/value-tests.js';
import { MeasuredMethod } from './measured-method.js';
import { keyName } from './member-names.js';
import { isImplied, type MethodSelection } from './select-methods.js';

/**
 * A class decorator sees methods, and not the functions that a constructor puts in fields. This gives a check for the
 * class's first instance, which warns of a field that would have been measured as a method.
 */
export function checkForFields(
  prototype: object,
  selection: MethodSelection | undefined,
  except: readonly PropertyKey[] = [],
): (instance: unknown, stage: Stage) => void {
  let checked = typeof selection === 'object';
  return (instance, stage): void => {
    if (checked || !isObject(instance)) return;
    checked = true;
    const fields = Reflect.ownKeys(instance).filter((key) => {
      const isFunction = typeof Reflect.getOwnPropertyDescriptor(instance, key)?.value === 'function';
      // A field with the name of a method is mostly a bound copy of it.
      if (!isFunction || key in prototype || except.includes(key) || MeasuredMethod.at(instance, key)) return false;
      return isImplied(key, selection as 'all' | undefined);
    });
    if (fields.length === 0) return;
    const names = fields.map(keyName);
    const advice = `Write it as a method, or call instrument(this, { methods: ['${names.join("', '")}'] }) in the constructor`;
    stage.warnOnce('fields', `A class decorator cannot measure a function in a field: ${names.join(', ')}. ${advice}`);
  };
}
