import { hostProcess } from '../platform/host-process.js';

/** Whether a stream is a terminal with colours. Node's answer heeds TERM, FORCE_COLOR, NODE_DISABLE_COLORS and the like. */
export function showsColour(stream: { isTTY?: boolean; hasColors?(): boolean } | undefined): boolean {
  return stream?.isTTY === true && !hostProcess.env?.NO_COLOR && stream.hasColors?.() !== false;
}
