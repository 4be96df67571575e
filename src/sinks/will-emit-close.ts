interface ClosableStream {
  readonly closed?: boolean;
  readonly _readableState?: { readonly emitClose?: boolean };
}

/** Whether a readable stream is sure to emit 'close' later. Streams from other libraries have no `closed`, and may not. */
export function willEmitClose(stream: object): boolean {
  const { closed, _readableState } = stream as ClosableStream;
  return closed === false && _readableState?.emitClose === true;
}
