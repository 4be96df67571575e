import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderHtml, renderText } from 'sinkmeter/profile';
import { ordersProfile } from './support/examples';

// Never make this file anew: it stands for the profiles that users have stored.
const stored = () => JSON.parse(readFileSync(join(__dirname, 'fixtures', 'profile-v1.json'), 'utf8'));

function changed(path: string, value: unknown) {
  const profile = stored();
  const keys = path.split(/[.[\]]+/).filter(Boolean);
  keys.slice(0, -1).reduce((object, key) => object[key], profile)[keys.at(-1)!] = value;
  return profile;
}

describe.each([renderText, renderHtml])('%p', (render) => {
  test('gives the same for a profile and for its JSON', async () => {
    const profile = await ordersProfile();
    expect(render(JSON.parse(JSON.stringify(profile)))).toBe(render(profile));
  });

  test('reads a stored version 1 profile', () => {
    const output = render(stored());
    for (const { name } of stored().stages) expect(output).toContain(name);
    expect(output).toContain('Database.insert is the bottleneck');
    expect(output).toContain('held back');
  });

  test('passes over fields that it does not know', () => {
    expect(render(changed('stages[0].colour', 'red'))).toBe(render(stored()));
  });

  test('says that a later version needs an upgrade', () => {
    expect(() => render({ version: 2 } as never)).toThrow(
      `${render.name}: the profile has version 2, and this sinkmeter reads up to version 1. Upgrade sinkmeter to read it`,
    );
  });

  test.each([undefined, null, [], '{"version":1}'])('says what it takes in place of %j', (value) => {
    expect(() => render(value as never)).toThrow(
      'profile must be the object that stop() gives, or its JSON after JSON.parse',
    );
  });

  test.each([
    ['version', '1'],
    ['wallMs', null],
    ['slotMs', 0],
    ['bottleneck', 'nobody'],
    ['verdict', undefined],
    ['verdict.kind', 'other'],
    ['verdict.text', 1],
    ['verdict.after', 'nobody'],
    ['notes', 'a note'],
    ['hotspots', {}],
    ['stages', {}],
    ['stages[0]', null],
    ['stages[1].name', 'parse'],
    ['stages[0].selfMs', -1],
    ['stages[0].itemsName', { source: '<b>' }],
    ['stages[0].latency.p99Ms', undefined],
    ['stages[0].histogram[0]', [1]],
    ['stages[0].timeline[0]', '3'],
    ['stages[0].stream.busyMs', null],
    ['edges[0].to', 'nobody'],
    ['edges[0].calls', 'many'],
    ['links[0].from', 'nobody'],
    ['threadMs', -1],
    ['criticalPath', 'run'],
    ['stages[0].criticalMs', null],
    ['stages[0].peakCalls', '2'],
    ['edges[0].sumMs', -1],
    ['verdict.cause', 'luck'],
    ['verdict.next', 1],
    ['verdict.candidates', 'parse'],
    ['others', {}],
  ])('names a wrong %s', (path, value) => {
    expect(() => render(changed(path, value))).toThrow(`${render.name}: profile.${path} must be `);
  });

  test('names a wrong field inside an added one', () => {
    expect(() => render(changed('verdict.gain', { of: 'run', ifHalved: 0.4, ifFree: 80 }))).toThrow(
      'profile.verdict.gain.ifFree must be a number from 0 to 1, got 80',
    );
  });

  test("checks each of the other threads' profiles against its own stages", () => {
    const other = (profile: unknown) => ({ kind: 'worker', name: 'pool.js', count: 2, profile });
    expect(() => render(changed('others', [other(stored()), other(changed('stages', []))]))).toThrow(
      'profile.others[1].profile.edges[0].from must be the name of one of the stages',
    );
  });
});
