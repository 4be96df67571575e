import { A_REGISTRY } from '../../options/option-rules.js';
import { inBackgroundAfter } from '../../platform/background-timer.js';
import { shared } from '../../platform/shared-state.js';
import { hasMethods } from '../../platform/value-tests.js';
import { renderHtml } from '../../profile/html/render-html.js';
import { startProfile } from '../../profile/start-profile.js';
import { renderText } from '../../profile/text/render-text.js';
import { registry as defaultRegistry, tableOf, type TrackerRegistry } from '../../registry/tracker-registry.js';
import { plainText } from '../../reporting/plain-text.js';
import { checkOptions, checkValue, type Rule, showValue } from '../../validation/check-options.js';
import { statusText } from '../render-status.js';
import { MEASURING_OFF, type StatusTable, statusTable } from '../status-table.js';
import { acceptedFormat, type Format, MEDIA_TYPES } from './accepted-format.js';
import { RELOAD_SECONDS, statusPage } from './status-page.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    /** When the profile that a request is recording of each registry will end, in milliseconds since 1970. */
    requestedProfiles?: WeakMap<object, number>;
  }
}

const MAX_PROFILE_SECONDS = 300;

/** Options of `statusHandler`. */
export interface StatusHandlerOptions {
  /**
   * The registry whose stages are shown and profiled.
   * @default the default registry
   */
  registry?: TrackerRegistry | undefined;
}

/** What the handler reads of a request. Those of `node:http`, `node:http2` and Express fit, as does Fastify's `raw`. */
interface StatusRequest {
  readonly method?: string | undefined;
  readonly url?: string | undefined;
  readonly headers: { readonly accept?: string | undefined };
  readonly socket?: { readonly destroyed: boolean } | null;
}

/** What the handler uses of a response. */
interface StatusResponse {
  statusCode: number;
  readonly writableEnded: boolean;
  setHeader(name: string, value: string): unknown;
  flushHeaders?(): void;
  end(body: string): unknown;
  destroy(): unknown;
  once(event: 'close', listener: () => void): unknown;
}

/** Answers one request for the status or for a profile. */
export type StatusHandler = (request: StatusRequest, response: StatusResponse) => void;

const A_RESPONSE: Rule = {
  expected: "Node's own response (with Fastify, pass request.raw and reply.raw)",
  accepts: (value) => hasMethods(value, 'setHeader', 'end', 'once'),
};

const profileEnds = (shared.requestedProfiles ??= new WeakMap());

/**
 * Gives a route that answers with the status of all stages as text, JSON or a page, by the request's `Accept` header.
 * With `?profile=10` it profiles the running program for that many seconds, and answers with the profile.
 *
 * It opens no port and checks no credentials, so mount it behind your own authentication.
 *
 * @example
 * app.get('/status', requireAdmin, statusHandler());
 */
export function statusHandler(options?: StatusHandlerOptions): StatusHandler {
  const { registry = defaultRegistry } = checkOptions('statusHandler', options, { registry: A_REGISTRY });
  return (request, response): void => {
    checkValue('statusHandler', 'the response', response, A_RESPONSE);
    const { method = 'GET', url = '' } = request;
    const format = acceptedFormat(request.headers.accept);
    const query = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
    if (method !== 'GET' && method !== 'HEAD') {
      response.setHeader('Allow', 'GET, HEAD');
      refuse(response, format, 405, `The method must be GET or HEAD, got ${showValue(method)}`);
    } else if (query.has('profile')) {
      answerWithProfile(registry, request, response, format, query.getAll('profile').join());
    } else {
      const snapshot = registry.snapshot();
      setHead(response, format, 200);
      if (format === 'html') response.setHeader('Refresh', String(RELOAD_SECONDS));
      const table = (): StatusTable => statusTable({ snapshot, measuringOff: !tableOf(registry).enabled });
      response.end(
        bodyOf(snapshot, format, { text: () => statusText(table()), html: () => statusPage(table(), query) }),
      );
    }
  };
}

function answerWithProfile(
  registry: TrackerRegistry,
  request: StatusRequest,
  response: StatusResponse,
  format: Format,
  given: string,
): void {
  const seconds = /^(\d+|\d*\.\d+)$/.test(given) ? Number(given) : NaN;
  if (!(seconds > 0 && seconds <= MAX_PROFILE_SECONDS)) {
    const expected = `a number of seconds above 0 and at most ${String(MAX_PROFILE_SECONDS)}`;
    refuse(response, format, 400, `profile must be ${expected}, got ${showValue(given)}`);
    return;
  }
  if (!tableOf(registry).enabled) {
    refuse(response, format, 409, MEASURING_OFF);
    return;
  }
  const otherEndsAt = profileEnds.get(registry);
  if (otherEndsAt !== undefined) {
    const wait = String(Math.max(1, Math.ceil((otherEndsAt - Date.now()) / 1000)));
    response.setHeader('Retry-After', wait);
    refuse(response, format, 409, `Another profile is being recorded. Try again in ${wait} s`);
    return;
  }
  setHead(response, format, 200);
  // A client that left while earlier middleware ran has had its `close` event already.
  if (request.method === 'HEAD' || request.socket?.destroyed === true) {
    response.end('');
    return;
  }
  // With the headers, a browser leaves the status page, whose next reload would otherwise cancel this request.
  response.flushHeaders?.();

  const profiler = startProfile({ registry });
  profileEnds.set(registry, Date.now() + seconds * 1000);
  let recording = true;
  const finish = (clientWaits: boolean): void => {
    if (!recording) return;
    recording = false;
    cancelTimer();
    profileEnds.delete(registry);
    try {
      const profile = profiler.stop();
      if (clientWaits && !response.writableEnded)
        response.end(bodyOf(profile, format, { text: renderText, html: renderHtml }));
    } catch {
      // A throw from a timer would end the service. The status is sent, so only a broken answer can tell the client.
      response.destroy();
    }
  };
  const cancelTimer = inBackgroundAfter(seconds * 1000, () => {
    finish(true);
  });
  response.once('close', () => {
    finish(false);
  });
}

function bodyOf<Value>(
  value: Value,
  format: Format,
  render: Record<'text' | 'html', (value: Value) => string>,
): string {
  return `${format === 'json' ? JSON.stringify(value) : render[format](value)}\n`;
}

function refuse(response: StatusResponse, format: Format, status: number, error: string): void {
  setHead(response, format === 'json' ? 'json' : 'text', status);
  response.end(`${format === 'json' ? JSON.stringify({ error }) : plainText(error)}\n`);
}

function setHead(response: StatusResponse, format: Format, status: number): void {
  response.statusCode = status;
  response.setHeader('Content-Type', `${MEDIA_TYPES[format]}; charset=utf-8`);
  // No cache keeps an answer, so none needs a `Vary` header, and one that middleware has set stays.
  response.setHeader('Cache-Control', 'no-store');
  response.setHeader('X-Content-Type-Options', 'nosniff');
}
