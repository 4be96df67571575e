import { type Markup, markup } from './markup.js';

/** A whole HTML document, which may load nothing and run no script. `style` is our own, and is not escaped. */
export function page(title: string, style: string, body: Markup): string {
  return markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>${title}</title>
      <style>${{ source: style }}</style>
    </head>
    <body>
    <main>
      ${body}
    </main>
    </body>
    </html>
  `.source;
}
