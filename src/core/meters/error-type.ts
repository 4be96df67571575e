/** The `error.type` of a failure that has no class of its own. */
const OTHER_ERROR = '_OTHER';

/** The most error types that one attribute set tells apart. Further ones count as `_OTHER`. */
const MAX_ERROR_TYPES = 32;

/** Names the class of what was thrown. Never the message, which may hold users' data. */
export function errorTypeOf(error: unknown): string {
  try {
    if (typeof error !== 'object' || error === null) return OTHER_ERROR;
    const name = (Object.getPrototypeOf(error) as { constructor?: { name?: unknown } } | null)?.constructor?.name;
    return typeof name === 'string' && name !== '' && name !== 'Object' ? name : OTHER_ERROR;
  } catch {
    return OTHER_ERROR;
  }
}

/** The key under which a map that is limited to `MAX_ERROR_TYPES` keeps an error type. */
export function admitErrorType(known: ReadonlyMap<string, unknown>, errorType: string): string {
  return known.has(errorType) || known.size < MAX_ERROR_TYPES ? errorType : OTHER_ERROR;
}

/** Adds to the count of an error type. */
export function countErrorType(counts: Map<string, number>, errorType: string, items: number): void {
  const key = admitErrorType(counts, errorType);
  counts.set(key, (counts.get(key) ?? 0) + items);
}
