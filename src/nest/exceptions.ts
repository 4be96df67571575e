import type { InjectionToken } from '@nestjs/common';
import type { AppClass } from './app-classes.js';
import { tokenName } from './nest-container.js';

/** The `except` list of an app, which remembers the entries that have matched something. */
export class Exceptions {
  readonly #entries = new Set<unknown>();
  readonly #unmatched = new Set<InjectionToken>();

  add(entries: readonly InjectionToken[]): void {
    for (const entry of entries) {
      if (!this.#entries.has(entry)) this.#unmatched.add(entry);
      this.#entries.add(entry);
    }
  }

  /** Whether the list has a class, its name, its token or its module. */
  hasClass({ type, token, module }: AppClass, name: string): boolean {
    return this.#hasAny([type, name, token, module.metatype]);
  }

  /** Whether the list has the name of a stage. */
  hasStage(name: string): boolean {
    return this.#hasAny([name]);
  }

  /** The names of the entries that have matched nothing. Each is given once. */
  takeUnmatched(): string[] {
    const names = [...this.#unmatched].map(tokenName);
    this.#unmatched.clear();
    return names;
  }

  #hasAny(candidates: readonly unknown[]): boolean {
    const matches = candidates.filter((candidate) => this.#entries.has(candidate));
    for (const match of matches) this.#unmatched.delete(match as InjectionToken);
    return matches.length > 0;
  }
}
