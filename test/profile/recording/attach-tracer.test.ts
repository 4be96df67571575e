import { runScript } from '../../support/child';

async function warningsOn(version: string): Promise<string[]> {
  const { stdout } = await runScript(`
    Object.defineProperty(process.versions, 'node', { value: '${version}' });
    const registry = new (require('sinkmeter').TrackerRegistry)({ logger: false });
    const messages = [];
    registry.onWarning(({ message }) => messages.push(message));
    for (const round of [1, 2]) require('sinkmeter/profile').startProfile({ registry }).stop();
    process.stdout.write(JSON.stringify(messages));`);
  return JSON.parse(stdout);
}

test('a profile warns once on a Node where its hook makes a caught stack overflow fatal', async () => {
  expect(await warningsOn('22.12.0')).toEqual([
    expect.stringContaining('While a profile runs on Node 22.12.0, a stack overflow ends the process with exit code 7'),
  ]);
});

test('it says nothing on a Node that has the fix', async () => {
  expect(await warningsOn('22.22.0')).toEqual([]);
});
