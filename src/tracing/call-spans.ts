import {
  type Attributes,
  type Context,
  context,
  isSpanContextValid,
  type Span,
  SpanStatusCode,
  trace,
  type Tracer,
  type TracerProvider,
} from '@opentelemetry/api';
import type { CallScope } from '../core/recording/call-scope.js';
import type { Method } from '../platform/method.js';

/** The name of the tracer, which exporters show as the instrumentation scope. */
const SCOPE = 'sinkmeter';

/** The spans of calls that have ended, each with its parent. */
const endedSpans = new WeakMap<Span, Span | undefined>();

/** Makes calls into OpenTelemetry spans, by whichever tracer provider is registered at the time. */
export class CallSpans {
  readonly #onFault: (fault: unknown) => void;
  #latest: { readonly provider: TracerProvider; readonly tracer: Tracer } | undefined;

  constructor(onFault: (fault: unknown) => void) {
    this.#onFault = onFault;
  }

  /** Starts a span in the current context. Gives undefined if the SDK fails. */
  start(name: string, attributes: object | undefined): CallScope | undefined {
    try {
      const outer = withoutEndedCalls(context.active());
      const span = this.#tracer().startSpan(name, { attributes: attributes as Attributes | undefined }, outer);
      return new SpanScope(span, outer, this.#onFault);
    } catch (fault) {
      this.#onFault(fault);
      return undefined;
    }
  }

  /** Asking a provider for its tracer builds a key each time, so the answer is kept until the provider changes. */
  #tracer(): Tracer {
    const provider = trace.getTracerProvider();
    if (this.#latest?.provider !== provider) this.#latest = { provider, tracer: provider.getTracer(SCOPE) };
    return this.#latest.tracer;
  }
}

/**
 * A context outlives its call, in the callbacks and timers that the call set up. If a call made there were a child of the
 * one that has ended, each write of a stream or each round of a poll would hang below the last, in one endless trace.
 */
function withoutEndedCalls(active: Context): Context {
  let span = trace.getSpan(active);
  if (span === undefined || !endedSpans.has(span)) return active;
  while (span !== undefined && endedSpans.has(span)) span = endedSpans.get(span);
  return span === undefined ? trace.deleteSpan(active) : trace.setSpan(active, span);
}

class SpanScope implements CallScope {
  // One is made for every call, and on Node 20 #private fields make that slower.
  private readonly span: Span;
  private readonly parent: Span | undefined;
  /** The context from which the call's code was last entered, and the same with the span active. */
  private outer: Context;
  private inner: Context;
  private readonly onFault: (fault: unknown) => void;

  constructor(span: Span, outer: Context, onFault: (fault: unknown) => void) {
    this.span = span;
    this.parent = trace.getSpan(outer);
    this.outer = outer;
    this.inner = trace.setSpan(outer, span);
    this.onFault = onFault;
  }

  apply(method: Method, self: unknown, args: readonly unknown[]): unknown {
    return context.with(this.inner, method, self, ...args);
  }

  /** A lazy result may be started from another context than the one that it was made in. */
  inside<T>(work: () => T): T {
    const active = context.active();
    if (trace.getSpan(active) === this.span) return work();
    if (active !== this.outer) [this.outer, this.inner] = [active, trace.setSpan(active, this.span)];
    return context.with(this.inner, work);
  }

  /** Undoes only this span's own context. Any other is the one that the work would have had anyway. */
  outside<T>(work: () => T): T {
    return trace.getSpan(context.active()) === this.span ? context.with(this.outer, work) : work();
  }

  /** The error's message is left out, because it may hold users' data. */
  end(errorType: string | undefined): void {
    endedSpans.set(this.span, this.parent);
    try {
      if (errorType !== undefined)
        this.span.setAttribute('error.type', errorType).setStatus({ code: SpanStatusCode.ERROR });
      this.span.end();
    } catch (fault) {
      this.onFault(fault);
    }
  }
}

/** The id of the trace that the running code belongs to, if there is one. */
export function currentTraceId(): string | undefined {
  try {
    const spanContext = trace.getSpanContext(context.active());
    return spanContext && isSpanContextValid(spanContext) ? spanContext.traceId : undefined;
  } catch {
    // A warning without the id is better than none.
    return undefined;
  }
}
