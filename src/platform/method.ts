/** A function of any arguments and any `this`. */
export type Method = (this: unknown, ...args: unknown[]) => unknown;
