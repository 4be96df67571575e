import { startProfile } from '../../../dist/esm/profile/index.js';

/** The ways in which each case is measured. `begin` changes the registry, and may give the function that undoes that. */
export const SET_UPS = {
  'no options': {},
  'options and a profile': {
    options: { span: true, slowMs: 1e6, stallAfterMs: 1e6, attributes: () => ({ kind: 'any' }) },
    begin: (registry) => startProfile({ registry }).stop,
  },
};

const send = (message) => new Promise((resolve) => process.send(message, resolve));

/** Checks each case in each set-up, sends the verdicts to run.mjs, and ends the process. */
export async function checkAll(cases, setUps, check) {
  for (const [name, setUp] of Object.entries(setUps)) {
    for (const [title, each] of Object.entries(cases)) {
      const problem = await check(each, setUp).catch((error) =>
        error.code === 'ERR_ASSERTION' ? error.message : error.stack,
      );
      await send({ title: `${title} (${name})`, problem });
    }
  }
  await send('finished');
  process.exit(0);
}
