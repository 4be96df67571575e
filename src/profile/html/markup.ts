import { plainText } from '../../reporting/plain-text.js';

/** HTML that is safe to put in a page. */
export interface Markup {
  readonly source: string;
}

type Part = Markup | string | number | false | undefined | readonly Part[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** A template tag that escapes every string put into it, so that a user's text can only ever be text. */
export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return {
    source: literals.map((literal, index) => literal.replace(/\n\s*/g, '\n') + sourceOf(parts[index])).join(''),
  };
}

function sourceOf(part: Part): string {
  if (part === undefined || part === false) return '';
  if (typeof part === 'number') return String(Math.round(part * 100) / 100);
  if (typeof part === 'string') return plainText(part).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? '');
  return 'source' in part ? part.source : part.map(sourceOf).join('');
}
