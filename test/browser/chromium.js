const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { chromium } = require('playwright-core');

const NO_TRAFFIC_OF_ITS_OWN = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

/** Starts the `chromium` that is on the PATH, headless. */
exports.launchChromium = function launchChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const executablePath = folders.map((folder) => join(folder, 'chromium')).find((path) => existsSync(path));
  if (!executablePath) throw new Error('There is no chromium on the PATH. On Debian: apt-get install chromium');
  return chromium.launch({ executablePath, args: NO_TRAFFIC_OF_ITS_OWN });
};
