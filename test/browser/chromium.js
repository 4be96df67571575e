const { chromium } = require('playwright-core');
const { findProgram } = require('../support/find-program.js');

const NO_TRAFFIC_OF_ITS_OWN = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

/** Starts the `chromium` that is on the PATH, headless. */
exports.launchChromium = function launchChromium() {
  const executablePath = findProgram('chromium');
  if (!executablePath) throw new Error('There is no chromium on the PATH. On Debian: apt-get install chromium');
  return chromium.launch({ executablePath, args: NO_TRAFFIC_OF_ITS_OWN });
};
