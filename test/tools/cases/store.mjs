/** A module for the projects. `store(rows)` adds up rows in a stream, which the command measures as the stage Store. */
export const STORE = {
  'store.cjs': `const { Readable, Writable } = require('node:stream');
    const { pipeline } = require('node:stream/promises');
    class Store extends Writable {
      sum = 0;
      _write(row, _encoding, done) { this.sum += row; setImmediate(done); }
    }
    exports.store = async (rows) => {
      const store = new Store({ objectMode: true });
      await pipeline(Readable.from(rows), store);
      return store.sum;
    };`,
};
