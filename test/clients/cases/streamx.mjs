import streamx from 'streamx';

const { pipelinePromise, Readable, Transform, Writable } = streamx;

const noting = (note) => new Writable({ write: (value, done) => (note(value), done()) });

export default {
  'a Transform with the default methods': {
    async run({ measure, note }) {
      const double = measure(new Transform({ transform: (n, done) => setImmediate(done, null, n * 2) }));
      await pipelinePromise(Readable.from([1, 2, 3]), double, noting(note));
    },
    figures: { _write: [3, 0], _transform: [3, 0], push: [3, 0] },
  },
  'a Transform that fails': {
    async run({ measure, note }) {
      const failing = measure(new Transform({ transform: (_, done) => done(new Error('bad')) }));
      await note(pipelinePromise(Readable.from([1]), failing, noting(note)));
    },
    figures: { _transform: [0, 1] },
    warns: /The stream failed/,
  },
  'the bytes of batches': {
    async run({ measure, note }) {
      const batches = new Writable({ writev: (batch, done) => (note([...batch]), setImmediate(done)) });
      await pipelinePromise(
        Readable.from(['a', 'bb', 'é']),
        measure(batches, { methods: ['_writev'], count: 'bytes' }),
      );
    },
    figures: { _writev: [5, 0] },
  },
};
