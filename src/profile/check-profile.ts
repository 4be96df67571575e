import { checkValue, type Rule } from '../validation/check-options.js';
import { A_DURATION, A_STRING, oneOf } from '../validation/value-rules.js';
import type { Profile } from './profile.js';

type Fields = Record<string, unknown>;

const A_RECORD: Rule = {
  expected: 'an object',
  accepts: (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
};
const A_PROFILE: Rule = { ...A_RECORD, expected: 'the object that stop() gives, or its JSON after JSON.parse' };
const A_LIST: Rule = { expected: 'an array', accepts: Array.isArray };
const A_FIGURE = A_DURATION;
const A_PAIR: Rule = {
  expected: '[ms, count], both 0 or more',
  accepts: (value) =>
    Array.isArray(value) && value.length === 2 && A_FIGURE.accepts(value[0]) && A_FIGURE.accepts(value[1]),
};
const A_SLOT: Rule = {
  expected: 'a finite number above 0',
  accepts: (value) => A_FIGURE.accepts(value) && value !== 0,
};

/** Throws an error that starts with `where` and names the first thing wrong with a profile. Unknown fields pass. */
export function checkProfile(where: string, value: unknown): asserts value is Profile {
  const check = (path: string, found: unknown, rule: Rule): void => {
    checkValue(where, `profile${path}`, found, rule);
  };
  const fields = (path: string, found: unknown, rule: Rule, ...keys: string[]): Fields => {
    check(path, found, A_RECORD);
    for (const key of keys) check(`${path}.${key}`, (found as Fields)[key], rule);
    return found as Fields;
  };
  const each = (path: string, found: unknown, visit: (path: string, item: unknown) => unknown): void => {
    check(path, found, A_LIST);
    for (const [index, item] of (found as unknown[]).entries()) visit(`${path}[${String(index)}]`, item);
  };

  check('', value, A_PROFILE);
  const { version } = value as Fields;
  if (typeof version === 'number' && version > 1) {
    throw new RangeError(
      `${where}: the profile has version ${String(version)}, and this sinkmeter reads up to version 1. Upgrade sinkmeter to read it`,
    );
  }
  check('.version', version, oneOf(1));
  const profile = fields('', value, A_FIGURE, 'wallMs', 'measuredMs');
  check('.slotMs', profile.slotMs, A_SLOT);

  const names = new Set<unknown>();
  const aNewName: Rule = {
    expected: 'a string that no other stage has',
    accepts: (name) => typeof name === 'string' && !names.has(name),
  };
  each('.stages', profile.stages, (at, item) => {
    const stage = fields(at, item, aNewName, 'name');
    names.add(stage.name);
    fields(at, stage, A_FIGURE, 'calls', 'selfMs', 'totalMs', 'items', 'failed', 'ratePerSecond');
    fields(at, stage, A_STRING, 'itemsName');
    const latency = fields(`${at}.latency`, stage.latency, A_FIGURE, 'count');
    if (latency.count !== 0) fields(`${at}.latency`, latency, A_FIGURE, 'p50Ms', 'p99Ms', 'maxMs');
    each(`${at}.histogram`, stage.histogram, (path, bucket) => {
      check(path, bucket, A_PAIR);
    });
    each(`${at}.timeline`, stage.timeline, (path, count) => {
      check(path, count, A_FIGURE);
    });
    if (stage.stream !== undefined) fields(`${at}.stream`, stage.stream, A_FIGURE, 'starvedMs', 'busyMs', 'heldBackMs');
  });

  const aStage: Rule = { expected: 'the name of one of the stages', accepts: (name) => names.has(name) };
  each('.edges', profile.edges, (at, edge) => fields(at, fields(at, edge, aStage, 'from', 'to'), A_FIGURE, 'calls'));
  each('.links', profile.links, (at, link) => fields(at, link, aStage, 'from', 'to'));
  if (profile.bottleneck !== undefined) check('.bottleneck', profile.bottleneck, aStage);
  const verdict = fields('.verdict', profile.verdict, oneOf('stage', 'segment', 'outside', 'even', 'empty'), 'kind');
  fields('.verdict', verdict, A_STRING, 'text');
  fields('.verdict', verdict, aStage, ...['after', 'before'].filter((key) => verdict[key] !== undefined));
}
