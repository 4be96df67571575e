/** Something to tell the user that is not a report. */
export type Notice =
  | { type: 'fault'; source: string; outcome: string; fault: unknown }
  | { type: 'problem' | 'limit'; text: string }
  | { type: 'slow'; ms: number; limitMs: number; heldBack: number; traceId?: string | undefined }
  | { type: 'stalled'; ms: number; inFlight: number }
  | { type: 'recovered'; ms: number };
