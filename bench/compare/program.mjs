// Usage: node bench/compare/program.mjs ROUNDS FACTOR
// A stream script of three steps, of which Score has a third of the work until FACTOR multiplies its work. The amount of
// work is fixed and its time is not, so the machine's noise reaches every figure.
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { compute, ITEMS } from './work.mjs';

const [rounds, factor] = process.argv.slice(2).map(Number);
/** The other two steps do less, because loading the modules and moving the items is part of the run too. */
const otherRounds = Math.round(rounds * 0.55);

class Decode extends Transform {
  _transform(item, _encoding, done) {
    done(null, compute(item, otherRounds));
  }
}

class Score extends Transform {
  _transform(item, _encoding, done) {
    done(null, compute(item, Math.round(rounds * factor)));
  }
}

class Store extends Writable {
  _write(item, _encoding, done) {
    this.last = compute(item, otherRounds);
    setImmediate(done);
  }
}

const steps = [Decode, Score, Store].map((Step) => new Step({ objectMode: true }));
await pipeline(Readable.from(Array(ITEMS).keys()), ...steps);
