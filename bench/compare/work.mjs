/** The items in one run of the program. */
export const ITEMS = 100;

/** A fixed amount of ordinary work: it makes objects, writes them as JSON and reads them again. */
export function compute(seed, rounds) {
  let value = seed;
  for (let round = 0; round < rounds; round++) {
    value = (JSON.parse(JSON.stringify({ id: value, name: `row ${round}` })).id * 31 + round) % 1_000_003;
  }
  return value;
}
