/** The streams that a stream is piped into. Node has no public way to ask. */
export function pipesOf(stream: object): readonly object[] {
  const pipes = (stream as { _readableState?: { pipes?: unknown } })._readableState?.pipes;
  return Array.isArray(pipes) ? (pipes as object[]) : [];
}
