import type { ProfiledStream, StreamState } from '../core/recording/tracer.js';

/**
 * Works out whether one stream is starved, busy or held back, and tells a profile. It goes by when a flow takes and
 * finishes inputs, not by pairing them with outputs, so it is right for flows that filter, join or split as well.
 */
export class Backpressure {
  #profiled: ProfiledStream;
  #lastState: StreamState | undefined = undefined;
  #downstreamReady = false;
  /** Whether there is room for an input, where the adapter has a buffer that knows. */
  #hasRoom: boolean | undefined = undefined;
  /** The flow has an input, and has not asked for the next. */
  #isWorkingOnInput = false;
  /** The flow has got far enough with its input that a full downstream could be what keeps it. */
  #mayBeHeldBack = true;
  /** Some input has no output yet. */
  #hasPendingInputs = false;
  /** The flow gives its outputs after it has asked for more, as `mergeMap` does, so it works while it holds any. */
  #outputsComeLate = false;
  #inputsHaveEnded = false;
  #mayBeBusy = false;

  constructor(profiled: ProfiledStream) {
    this.#profiled = profiled;
    this.#publishState();
  }

  get profiled(): ProfiledStream {
    return this.#profiled;
  }

  /** Goes on in another `ProfiledStream`, because a further profile has started or stopped. */
  moveTo(open: () => ProfiledStream): void {
    this.#profiled.end();
    this.#profiled = open();
    this.#lastState = undefined;
    this.#publishState();
  }

  setDownstreamReady(ready: boolean): void {
    this.#downstreamReady = ready;
    this.#publishState();
  }

  setHasRoom(hasRoom: boolean): void {
    this.#hasRoom = hasRoom;
    this.#publishState();
  }

  inputBegan(): void {
    this.#isWorkingOnInput = this.#hasPendingInputs = this.#mayBeBusy = true;
    this.#mayBeHeldBack = this.#inputsHaveEnded = false;
    this.#publishState();
  }

  inputDone(): void {
    this.#isWorkingOnInput = false;
    this.#mayBeHeldBack = true;
    this.#publishState();
  }

  /** What time is left is the flow's, or downstream's. */
  inputsEnded(): void {
    this.#inputsHaveEnded = true;
    this.#mayBeBusy = false;
    this.#publishState();
  }

  /** The flow gives an output, with this many inputs waiting for one. */
  output(pending: number): void {
    const late = !this.#isWorkingOnInput && pending > 0;
    if (!this.#inputsHaveEnded) this.#outputsComeLate = late;
    this.#hasPendingInputs = pending > 1;
    this.#mayBeBusy = false;
    this.#mayBeHeldBack = true;
    this.#publishState(late);
  }

  #publishState(wasBusy = false): void {
    const wanted = this.#downstreamReady;
    const hasWork =
      this.#isWorkingOnInput || this.#inputsHaveEnded || (this.#outputsComeLate && this.#hasPendingInputs);
    const idle = wanted ? 'starved' : 'heldBack';
    const phase = hasWork && (wanted || !this.#mayBeHeldBack) ? 'busy' : idle;
    const open = this.#hasRoom ?? (wanted && !this.#isWorkingOnInput && !this.#inputsHaveEnded);
    const last = this.#lastState;
    const inDoubt = this.#mayBeBusy;
    const same = phase === last?.phase && open === last.open && wanted === last.wanted && inDoubt === last.inDoubt;
    if (same && !wasBusy) return;
    this.#profiled.change((this.#lastState = { phase, open, wanted, inDoubt }), wasBusy);
  }
}
