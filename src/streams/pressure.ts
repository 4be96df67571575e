import type { ProfiledStream, StreamState } from '../core/recording/tracer.js';

/**
 * Works out whether one stream is starved, busy or held back, and tells a profile. It goes by when a flow takes and
 * finishes inputs, not by pairing them with outputs, so it is right for flows that filter, join or split as well.
 */
export class Pressure {
  #profiled: ProfiledStream;
  #told: StreamState | undefined = undefined;
  #wanted = false;
  /** Whether there is room for an input, where the adapter has a buffer that knows. */
  #room: boolean | undefined = undefined;
  /** The flow has an input, and has not asked for the next. */
  #working = false;
  /** The flow has got far enough with its input that a full downstream could be what keeps it. */
  #mayWait = true;
  /** Some input has no output yet. */
  #holding = false;
  /** The flow gives its outputs after it has asked for more, as `mergeMap` does, so it works while it holds any. */
  #late = false;
  #inputEnded = false;
  #inDoubt = false;

  constructor(profiled: ProfiledStream) {
    this.#profiled = profiled;
    this.#tell();
  }

  get profiled(): ProfiledStream {
    return this.#profiled;
  }

  /** Goes on in another `ProfiledStream`, because a further profile has started or stopped. */
  moveTo(open: () => ProfiledStream): void {
    this.#profiled.end();
    this.#profiled = open();
    this.#told = undefined;
    this.#tell();
  }

  setWanted(wanted: boolean): void {
    this.#wanted = wanted;
    this.#tell();
  }

  setRoom(room: boolean): void {
    this.#room = room;
    this.#tell();
  }

  inputBegan(): void {
    this.#working = this.#holding = this.#inDoubt = true;
    this.#mayWait = this.#inputEnded = false;
    this.#tell();
  }

  inputDone(): void {
    this.#working = false;
    this.#mayWait = true;
    this.#tell();
  }

  /** What time is left is the flow's, or downstream's. */
  inputsEnded(): void {
    this.#inputEnded = true;
    this.#inDoubt = false;
    this.#tell();
  }

  /** The flow gives an output, with this many inputs waiting for one. */
  output(pending: number): void {
    const late = !this.#working && pending > 0;
    if (!this.#inputEnded) this.#late = late;
    this.#holding = pending > 1;
    this.#inDoubt = false;
    this.#mayWait = true;
    this.#tell(late);
  }

  #tell(wasBusy = false): void {
    const wanted = this.#wanted;
    const hasWork = this.#working || this.#inputEnded || (this.#late && this.#holding);
    const idle = wanted ? 'starved' : 'heldBack';
    const phase = hasWork && (wanted || !this.#mayWait) ? 'busy' : idle;
    const open = this.#room ?? (wanted && !this.#working && !this.#inputEnded);
    const told = this.#told;
    const inDoubt = this.#inDoubt;
    const same = phase === told?.phase && open === told.open && wanted === told.wanted && inDoubt === told.inDoubt;
    if (same && !wasBusy) return;
    this.#profiled.change((this.#told = { phase, open, wanted, inDoubt }), wasBusy);
  }
}
