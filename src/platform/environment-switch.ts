import { hostProcess } from './host-process.js';

/** What the SINKMETER variable says. */
export interface EnvironmentSwitch {
  /** `off` measures nothing. `quiet` measures, and logs nothing. */
  readonly mode?: 'off' | 'quiet';
  /** A value that is neither of those. */
  readonly unknownValue?: string;
}

/** Reads the variable anew each time, since a program may load its `.env` file after its imports. */
export function environmentSwitch(): EnvironmentSwitch {
  let value: string | undefined;
  try {
    value = hostProcess.env?.SINKMETER;
  } catch {
    // Deno refuses a program that has no permission to read the environment.
  }
  const mode = value?.trim().toLowerCase() ?? '';
  if (mode === 'off' || mode === 'quiet') return { mode };
  return mode === '' ? {} : { unknownValue: value };
}
