interface HostBuffer {
  byteLength(text: string, encoding?: string): number;
  isEncoding(encoding: string): boolean;
}

const hostBuffer = (globalThis as { Buffer?: HostBuffer }).Buffer;

/** The size in bytes of a string (as UTF-8, unless an encoding is given), binary data, a Blob or an array of these. */
export function byteSize(data: unknown, encoding?: unknown): number {
  if (typeof data === 'string') {
    if (hostBuffer === undefined) return new TextEncoder().encode(data).length;
    return hostBuffer.byteLength(
      data,
      typeof encoding === 'string' && hostBuffer.isEncoding(encoding) ? encoding : 'utf8',
    );
  }
  if (ArrayBuffer.isView(data)) return data.byteLength;
  if (Array.isArray(data)) return data.reduce((sum: number, part) => sum + byteSize(part, encoding), 0);
  // By tag, because `instanceof` fails for data from another realm.
  const tag = Object.prototype.toString.call(data).slice('[object '.length, -1);
  if (tag === 'ArrayBuffer' || tag === 'SharedArrayBuffer') return (data as ArrayBuffer).byteLength;
  if (tag === 'Blob' || tag === 'File') return (data as Blob).size;
  throw new TypeError(`'bytes' needs a string, binary data, a Blob or an array of these, got a value of type ${tag}`);
}
