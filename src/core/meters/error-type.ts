/** The `error.type` of a failure that has no class of its own. */
export const OTHER_ERROR = '_OTHER';

/** The most error types that one attribute set tells apart. Further ones count as `_OTHER`. */
const MAX_ERROR_TYPES = 32;

/** Names the class of what was thrown. Never the message, which may hold users' data. */
export function errorTypeOf(error: unknown): string {
  try {
    if (typeof error !== 'object' || error === null) return OTHER_ERROR;
    let name = (Object.getPrototypeOf(error) as { constructor?: { name?: unknown } } | null)?.constructor?.name;
    // The platform has this one class for all its errors, and tells them apart by name: TimeoutError, AbortError.
    if (name === 'DOMException') name = (error as Error).name;
    return typeof name === 'string' && name !== '' && name !== 'Object' ? name : OTHER_ERROR;
  } catch {
    return OTHER_ERROR;
  }
}

/** The key under which a map that is limited to `MAX_ERROR_TYPES` keeps an error type. */
export function admitErrorType(known: ReadonlyMap<string, unknown>, errorType: string): string {
  return known.has(errorType) || known.size < MAX_ERROR_TYPES ? errorType : OTHER_ERROR;
}
