// Usage: node follow-waits.mjs PROGRAM all|none
// Runs a module's `main` on the real event loop, with a clock that only the program moves, and prints the line of each
// turn that ended a wait. With `none`, the budget allows no capture.
import { pathToFileURL } from 'node:url';
import { Scripts } from '../../../.build/modules/profile/hotspots/scripts.js';
import { Sites } from '../../../.build/modules/profile/hotspots/sites.js';
import { WaitFollower } from '../../../.build/modules/profile/hotspots/wait-follower.js';

const [path, captures] = process.argv.slice(2);
const { main } = await import(pathToFileURL(path));
const clock = { now: 0 };
const host = { sites: new Sites(new Scripts(path)), now: () => clock.now, runningStage() {}, poll() {} };
const follower = new WaitFollower(host, { draw: () => (captures === 'all' ? 1 : 0), spend() {} });
follower.start();
main(clock, () => {
  follower.close();
  const turns = follower.log.turns.filter(({ site }) => site !== undefined);
  const described = turns.map(({ site, library, ended = [] }) => ({
    line: site.place().line + 1,
    library,
    overlaps: ended.some(({ overlap }) => overlap > 0),
  }));
  process.stdout.write(JSON.stringify(described), () => process.exit());
});
