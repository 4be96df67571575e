import { shared } from '../../platform/shared-state.js';
import { writeTo } from './display.js';
import { restoreIfKilled } from './restore-if-killed.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    /** Everything that is pinned, oldest first. Only the newest on each screen draws. */
    pinnedLines?: { readonly screen: unknown; hide(): void }[];
  }
}

const SAVE_CURSOR = '\x1b7';
const RESTORE_CURSOR = '\x1b8';
/** Moves down a row in the same column, and scrolls at the bottom. */
const INDEX = '\x1bD';
const CSI = '\x1b[';

/** Lets the whole screen scroll again, and erases what is below the cursor. It does no harm if nothing is pinned. */
const RELEASE = `${SAVE_CURSOR}${CSI}r${RESTORE_CURSOR}${CSI}J`;

/** A stream that is a terminal of a known size. */
export interface Terminal extends NodeJS.WritableStream {
  readonly isTTY?: boolean;
  hasColors?(): boolean;
  readonly columns: number;
  readonly rows: number;
  readonly fd?: number;
  /** Node's own way to read the size again. It emits `resize` if that has changed. */
  _refreshSize?(): void;
}

/** Whether a stream is a terminal that can move its cursor. */
export function isTerminal(stream: NodeJS.WritableStream): stream is Terminal {
  const { isTTY, columns = 0, rows = 0 } = stream as Partial<NodeJS.WriteStream>;
  return isTTY === true && columns > 0 && rows > 0 && process.env.TERM !== 'dumb';
}

const everyPinned = (shared.pinnedLines ??= []);

/**
 * Keeps lines at the bottom of a terminal by limiting its scroll region to the rows above them. The cursor stays with
 * the program's output and no `write` is replaced, so this also works for pino and child processes, which write straight
 * to the file descriptor.
 */
export class PinnedLines {
  /** Standard output and standard error are taken to be one screen. */
  readonly screen: unknown;
  readonly #terminal: Terminal;
  readonly #stopGuarding: () => void;
  #linesFor: (columns: number, rows: number) => readonly string[] = () => [];
  /** The rows that are reserved now. */
  #height = 0;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
    this.screen = terminal.fd === 1 || terminal.fd === 2 ? 'standard' : terminal;
    this.#newestOnScreen()?.hide();
    everyPinned.push(this);
    this.#stopGuarding = restoreIfKilled(terminal, RELEASE);
    terminal.on('resize', this.#drawAfresh);
    process.on('SIGCONT', this.#continued);
  }

  /** Shows the lines that `linesFor` gives for the terminal's size, now and after each change of size. */
  show(linesFor: (columns: number, rows: number) => readonly string[]): void {
    this.#linesFor = linesFor;
    // Node hears of a resize only when the event loop turns, and lines drawn for the old size would land on output.
    this.#terminal._refreshSize?.();
    this.#draw();
  }

  /** Gives the rows back until the next `show`. */
  hide(): void {
    if (this.#height > 0) writeTo(this.#terminal, RELEASE);
    this.#height = 0;
  }

  close(): void {
    everyPinned.splice(everyPinned.indexOf(this), 1);
    this.#terminal.off('resize', this.#drawAfresh);
    process.off('SIGCONT', this.#continued);
    this.hide();
    this.#stopGuarding();
  }

  /** Other programs may have used the screen while this one was stopped, so the rows must be reserved again. */
  readonly #continued = (): void => {
    this.hide();
  };

  /** A resize ends the scroll region. */
  readonly #drawAfresh = (): void => {
    this.hide();
    this.#draw();
  };

  #draw(): void {
    if (this.#newestOnScreen() !== this) return;
    const { columns, rows } = this.#terminal;
    const lines = this.#linesFor(columns, rows);
    if (lines.length !== this.#height) this.hide();
    if (lines.length === 0) return;
    // Going down and up again scrolls just enough to free the rows below the cursor.
    const reserve = this.#height === 0 ? `${INDEX.repeat(lines.length)}${CSI}${String(lines.length)}A` : '';
    this.#height = lines.length;
    const lastScrolling = rows - lines.length;
    const drawn = lines.map((line, index) => `${CSI}${String(lastScrolling + 1 + index)};1H${CSI}2K${line}`).join('');
    // Wrapping is off meanwhile, in case the terminal draws a character wider than expected.
    const unwrapped = `${CSI}0m${CSI}?7l${drawn}${CSI}?7h`;
    writeTo(this.#terminal, `${reserve}${SAVE_CURSOR}${CSI}1;${String(lastScrolling)}r${unwrapped}${RESTORE_CURSOR}`);
  }

  #newestOnScreen(): { hide(): void } | undefined {
    return everyPinned.filter(({ screen }) => screen === this.screen).at(-1);
  }
}
