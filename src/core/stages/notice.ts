/** Something to tell the user that is not a report. */
export type Notice =
  | { type: 'fault'; source: string; outcome: string; fault: unknown }
  | { type: 'problem' | 'limit'; text: string }
  | { type: 'slow'; ms: number; limitMs: number; heldBack: number; traceId?: string | undefined }
  | { type: 'stalled'; ms: number; inFlight: number }
  | { type: 'unwritten'; items: number; itemsName: string }
  | { type: 'recovered'; ms: number };

/** The notice of a rejection that may have no listener but sinkmeter's. */
export function lostRejection(fault: unknown): Notice {
  const outcome = 'its error is logged here, in case nothing else handles it';
  return { type: 'fault', source: 'A returned promise', outcome, fault };
}
