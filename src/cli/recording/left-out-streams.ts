import { PassThrough, type Writable } from 'node:stream';
import { MeasuredMethod } from '../../decorators/measured-method.js';
import { prototypeChain } from '../../platform/prototype-chain.js';
import { shared } from '../../platform/shared-state.js';

/**
 * Classes that only carry data, each with a member that tells it from a program's class of the same name. They are
 * known by name so that `node:net` and `node:http2` need not be loaded, and because most are not exported.
 */
const PLUMBING = new Map([
  ['Socket', 'setNoDelay'],
  ['Http2Stream', 'sendTrailers'],
  ['WritableWorkerStdio', '_writev'],
  ['SyncWriteStream', 'destroySoon'],
  // The frame parser of `ws`.
  ['Receiver', 'getPayloadLength16'],
]);

/** The modules of `compose` and `Duplex.from`, whose streams have no class of their own. */
const COMPOSERS = /^node:internal\/streams\/(compose|duplexify)$/;

const WRITING_METHODS = ['write', '_write', '_writev', '_transform'];

/** Whether a stream is a standard stream, a socket, a part of HTTP, or only passes its data on. */
export function isPlumbing(stream: Writable): boolean {
  const isOfPlumbingClass = prototypeChain(stream).some((link) => {
    const constructor: unknown = Reflect.getOwnPropertyDescriptor(link, 'constructor')?.value;
    const member = typeof constructor === 'function' ? PLUMBING.get(constructor.name) : undefined;
    return member !== undefined && Object.hasOwn(link, member);
  });
  const fd: unknown = Reflect.getOwnPropertyDescriptor(stream, 'fd')?.value;
  return isOfPlumbingClass || fd === 1 || fd === 2;
}

/** Whether these calls are making a stream that Node puts around others, whose work it would count again. */
export function isComposition(calls: readonly NodeJS.CallSite[]): boolean {
  const maker = calls
    .map((call) => call.getFileName() ?? '')
    .find((file) => COMPOSERS.test(file) || !file.startsWith('node:'));
  return COMPOSERS.test(maker ?? '');
}

/** Whether a stream does no work of its own, or the program measures it by a decorator, `instrument` or a monitor. */
export function isMeasuredAlready(stream: Writable): boolean {
  return (
    Reflect.get(stream, '_transform') === Reflect.get(PassThrough.prototype, '_transform') ||
    shared.monitoredStreams?.has(stream) === true ||
    WRITING_METHODS.some((key) => MeasuredMethod.of(stream, key) !== undefined)
  );
}
