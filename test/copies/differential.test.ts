// A program that uses only released features must see the same results, figures, lines and warnings in this release.
import { join } from 'node:path';
import { runNode } from '../support/child';
import { describeEachRelease, RELEASES } from '../support/releases';

const SEEDS = 60;

describeEachRelease(
  'compared with the release',
  (release) => {
    test('random programs on a manual clock see the same in both', async () => {
      const program = join(__dirname, 'programs', 'differential.cjs');
      const { code, stdout, stderr } = await runNode([program, release.entry, '1', String(SEEDS)]);
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });

      const { compared, differences } = JSON.parse(stdout);
      expect(differences).toEqual([]);
      expect(Object.keys(compared).sort()).toEqual(
        'closed error info profile report result snapshot warn warning'.split(' '),
      );
    }, 60_000);
  },
  [RELEASES[1]],
);
