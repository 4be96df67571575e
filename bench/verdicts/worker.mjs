// A worker pool's task. It blocks its thread without using a core, so that results do not depend on how many there are.
const cell = new Int32Array(new SharedArrayBuffer(4));

export default (ms) => void Atomics.wait(cell, 0, 0, ms);
