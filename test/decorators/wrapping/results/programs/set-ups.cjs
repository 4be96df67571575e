// The ways in which a method can be measured. Each takes a call down another path of the wrapper.
const { startProfile } = require('sinkmeter/profile');

/** `options` go to instrument(). `begin` changes the registry, and may give the function that undoes that. */
module.exports = {
  'no options': {},
  'slowMs and stallAfterMs': { options: { slowMs: 1e6, stallAfterMs: 1e6 } },
  'count and attributes': { options: { count: () => 1, attributes: () => ({ kind: 'any' }) } },
  isFailure: { options: { isFailure: () => false } },
  span: { options: { span: true } },
  'a profile running': { begin: (registry) => startProfile({ registry }).stop },
  'a span and a profile': { options: { span: true }, begin: (registry) => startProfile({ registry }).stop },
  'measuring off': { off: true, begin: (registry) => registry.configure({ enabled: false }) },
};
