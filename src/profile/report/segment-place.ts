/** Says where a stretch of a stream is, by the monitors at its ends. */
export function placeOf(after: string | undefined, before: string | undefined): string {
  if (after === undefined) return before === undefined ? 'in a stream' : `upstream of ${before}`;
  return before === undefined ? `downstream of ${after}` : `between ${after} and ${before}`;
}
