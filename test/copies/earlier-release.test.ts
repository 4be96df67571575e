// An application and one of its dependencies may bring different releases of sinkmeter. The two share no state, and
// each must work as if it were alone.
import { join } from 'node:path';
import { runNode } from '../support/child';
import { describeEachRelease } from '../support/releases';

describeEachRelease('beside the release', (release) => {
  // The first one named loads first, and its decorators are the inner ones.
  describe.each(['earlier,current', 'current,earlier'])('in the order %s', (order) => {
    async function run(scenario: string) {
      const program = join(__dirname, 'programs', 'two-releases.cjs');
      const { code, stdout, stderr } = await runNode([program, release.entry, order, scenario]);
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
      return JSON.parse(stdout);
    }

    const inBoth = (value: unknown) => ({ earlier: value, current: value });

    test('the decorators of both on one class keep its results, and each counts every call once', async () => {
      expect(await run('decorators')).toEqual({
        results: [2, 4, 'refused', 'refused', [1, 2]],
        identity: ['Sink', 'double', 1],
        stages: inBoth({ 'Sink.double': [1, 1, 2], 'Sink.later': [1, 1, 2], 'Sink.numbers': [1, 0, 1] }),
      });
    });

    test.each(['class decorators', 'base class'])(
      'disposal by way of %s closes once, and each writes one final report',
      async (how) => {
        const disposed = { closed: 1, finalCounts: inBoth([3]) };
        expect(await run(`disposal, ${how}`)).toEqual({ sync: disposed, async: disposed });
      },
    );

    test('each writes its reports at exit, once', async () => {
      expect(await run('exit')).toEqual(inBoth([expect.stringContaining('[Sink.send] Processed 3 items')]));
    });

    test('both export through one OpenTelemetry provider, which starts after the calls', async () => {
      expect(await run('metrics')).toEqual(inBoth({ 'items.received': 3, 'items.processed': 3, 'items.duration': 3 }));
    });

    test('two profiles at once each see their own stages, and each release reads the profile of the other', async () => {
      expect(await run('profiles')).toEqual(
        inBoth({ calls: { parse: 3, save: 3 }, edges: ['parse > save'], readByTheOther: true }),
      );
    });
  });
});
