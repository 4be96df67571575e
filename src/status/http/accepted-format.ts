/** The forms of an answer and their media types. Where a client likes several equally, the first wins. */
export const MEDIA_TYPES = { text: 'text/plain', json: 'application/json', html: 'text/html' } as const;

export type Format = keyof typeof MEDIA_TYPES;

/** The form that an `Accept` header prefers. A header that allows none of them gets text. */
export function acceptedFormat(accept = '*/*'): Format {
  const ranges = accept.split(',').map((part, position) => {
    const [range = '', ...parameters] = part.split(';').map((each) => each.trim().toLowerCase());
    const quality = Number(parameters.find((each) => each.startsWith('q='))?.slice(2) ?? 1);
    return { range, quality, position };
  });
  const offers = (Object.keys(MEDIA_TYPES) as Format[]).flatMap((format) => {
    const type = MEDIA_TYPES[format];
    // The most exact range that covers a type decides its quality.
    const [match] = [type, type.replace(/\/.*/, '/*'), '*/*'].flatMap((covering, vagueness) =>
      ranges.filter(({ range }) => range === covering).map((range) => ({ ...range, vagueness, format })),
    );
    return match && match.quality > 0 ? [match] : [];
  });
  offers.sort((a, b) => b.quality - a.quality || a.vagueness - b.vagueness || a.position - b.position);
  return offers[0]?.format ?? 'text';
}
