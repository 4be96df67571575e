// Two ThroughputSinks around one destination: one reports often in milliseconds, the other seldom in minutes.
import { type Sink, ThroughputSink } from 'sinkmeter';

const discard: Sink<string> = { send() {} };
const wording = { action: 'Discarded', itemsName: 'strings' };

const fine = new ThroughputSink(discard, { ...wording, name: 'fine', reportBatchSize: 250_000 });

// Disposing the outer sink closes the inner one, which reports first.
using coarse = new ThroughputSink(fine, {
  ...wording,
  name: 'coarse',
  reportBatchSize: 1_000_000,
  timeUnit: 'minutes',
});

for (let index = 0; index < 1_100_000; index++) coarse.send(`string ${index}`);
