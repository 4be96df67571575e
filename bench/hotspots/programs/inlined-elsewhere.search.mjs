export function countNear(values, value) {
  let count = 0;
  for (let at = 0; at < 2000; at++) if (Math.abs(values[at] - value) < 0.5) count++; // free:
  return count;
}
