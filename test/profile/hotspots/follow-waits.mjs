// Usage: node follow-waits.mjs PROGRAM
// Runs a module's `main` on the real event loop, with a clock that only the program moves, and prints the line of each
// turn that ended a wait. While `clock.captures` is false, the budget allows none as a wait begins.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { pathToFileURL } from 'node:url';
import { Scripts } from '../../../.build/modules/profile/hotspots/scripts.js';
import { Sites } from '../../../.build/modules/profile/hotspots/sites.js';
import { WaitFollower } from '../../../.build/modules/profile/hotspots/wait-follower.js';

const [path] = process.argv.slice(2);
const { main } = await import(pathToFileURL(path));
const clock = { now: 0 };
const early = () => (clock.captures === false ? 0 : 1);
const host = { sites: new Sites(new Scripts(path)), now: () => clock.now, runningStage() {}, poll() {} };
const follower = new WaitFollower(host, { draw: () => early(), spend() {} }, { draw: () => 1, spend() {} });
const hook = createHook({
  init: (...args) => follower.init(...args),
  before: (asyncId) => follower.before(asyncId, executionAsyncResource()),
  after: (asyncId) => follower.after(asyncId),
}).enable();
main(clock, () => {
  hook.disable();
  follower.settleTurn();
  const described = follower.log.turns
    .filter(({ claim }) => claim !== undefined)
    .map(({ claim, overlaps }) => ({ line: claim.site.place().line + 1, library: claim.library, overlaps }));
  process.stdout.write(JSON.stringify(described), () => process.exit());
});
