// Compiled, and never run, by types.test.ts.
import { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { Observable, of, Subject } from 'rxjs';
import { LatencySink, type Sink, ThroughputSink } from 'sinkmeter';
import * as s from 'sinkmeter/sinks';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Promise<Actual>): { is<Wanted>(proof: Same<Actual, Wanted>): void };

const { runWith } = s;
const numbers = [1, 2, 3];
declare const words: AsyncGenerator<string>;
declare const web: ReadableStream<Date>;
declare const bare: { subscribe(observer: { next(value: boolean): void }): { unsubscribe(): void } };
class Own {
  result = Promise.resolve('mine');
  done = true;
  send(_item: number) {}
  fail() {}
}

typeOf(runWith(numbers, s.toArray())).is<number[]>(true);
typeOf(runWith([1, 2], s.toArray())).is<number[]>(true);
typeOf(runWith(words, s.toArray())).is<string[]>(true);
typeOf(runWith(web, s.toArray())).is<Date[]>(true);
typeOf(runWith(of(1, 2), s.toArray())).is<number[]>(true);
typeOf(runWith(new Subject<string>(), s.last())).is<string>(true);
typeOf(runWith(bare, s.toArray())).is<boolean[]>(true);
typeOf(runWith(Readable.from(numbers), s.toArray<number>())).is<number[]>(true);

typeOf(runWith(numbers, new ThroughputSink(s.toArray()))).is<number[]>(true);
typeOf(runWith(words, new ThroughputSink(s.toArray(), { count: (word) => word.length }))).is<string[]>(true);
typeOf(runWith(words, new LatencySink(new ThroughputSink(s.toArray())))).is<string[]>(true);
typeOf(runWith(words, new ThroughputSink(s.toFile('a')))).is<number>(true);
typeOf(new LatencySink(s.first<Date>()).result).is<Date>(true);
typeOf(runWith(numbers, new Own())).is<void>(true);
typeOf(runWith(numbers, new ThroughputSink(new Own()))).is<unknown>(true);
typeOf(runWith(numbers, { send: (item) => void item.toFixed() })).is<void>(true);

typeOf(runWith(numbers, s.firstOrUndefined())).is<number | undefined>(true);
typeOf(runWith(numbers, s.takeLast(2))).is<number[]>(true);
typeOf(runWith(numbers, s.collect(new Set<number>()))).is<Set<number>>(true);
typeOf(runWith(numbers, s.collect([] as number[]))).is<number[]>(true);
typeOf(runWith(new Map([['a', 1]]), s.collect(new Map<string, number>()))).is<Map<string, number>>(true);
typeOf(
  runWith(
    words,
    s.collect({ size: 0 }, (box, word) => (box.size += word.length)),
  ),
).is<{ size: number }>(true);
typeOf(
  runWith(
    words,
    s.fold(0, (sum, word) => sum + word.length),
  ),
).is<number>(true);
typeOf(
  runWith(
    words,
    s.fold(0, async (sum, word) => sum + word.length),
  ),
).is<number>(true);
typeOf(
  runWith(
    numbers,
    s.reduce((a, b) => a + b),
  ),
).is<number>(true);
typeOf(
  runWith(
    words,
    s.max((a, b) => a.length - b.length),
  ),
).is<string>(true);
typeOf(
  runWith(
    words,
    s.forEach((word) => word.length),
  ),
).is<void>(true);
typeOf(runWith(numbers, s.toPort(new Worker('a')))).is<void>(true);
typeOf(runWith(words, s.toWritable(process.stdout))).is<void>(true);
typeOf(s.queue<number>().pull()).is<IteratorResult<number, undefined>>(true);
new Observable<number>((subscriber) => void runWith(numbers, s.toObserver(subscriber)));

typeOf(runWith(numbers, s.broadcast(s.toArray(), s.max(), s.ignore()))).is<[number[], number, void]>(true);
typeOf(
  runWith(
    numbers,
    s.broadcast(
      s.fold(0, (a, b) => a + b),
      s.last(),
    ),
  ),
).is<[number, number]>(true);
typeOf(runWith(words, s.balance(s.toArray(), new LatencySink(s.toArray())))).is<[string[], string[]]>(true);
typeOf(
  runWith(
    numbers,
    s.partition((n) => n % 2, s.toArray(), s.first()),
  ),
).is<[number[], number]>(true);
typeOf(runWith(numbers, s.balance(...numbers.map(() => s.toArray<number>())))).is<number[][]>(true);
typeOf(
  runWith(
    words,
    s.contramap((word: string) => word.length, s.toArray()),
  ),
).is<number[]>(true);
typeOf(
  runWith(
    numbers,
    s.contramap((n) => n.toFixed(), s.toFile('a')),
  ),
).is<number>(true);
typeOf(
  runWith(
    words,
    s.mapResult(s.toArray(), (all) => all[0]!.length),
  ),
).is<number>(true);
typeOf(
  runWith(
    words,
    s.lazy((name) => s.toFile(name)),
  ),
).is<number | undefined>(true);
typeOf(
  runWith(
    words,
    s.lazy(() => s.toArray<string>()),
  ),
).is<string[] | undefined>(true);
typeOf(runWith(words, s.lazy(Promise.resolve(s.toFile('a'))))).is<number>(true);
typeOf(runWith(numbers, s.broadcast(new Own(), s.toArray()))).is<[undefined, number[]]>(true);
void s.broadcast(s.toArray<number>(), s.last<number>()).send(1);

export const asSinks: Sink<number>[] = [s.toArray(), new ThroughputSink(s.ignore())];
export const annotated: ThroughputSink<number>[] = [
  new ThroughputSink(new Own()),
  new ThroughputSink<number>(s.toArray()),
];

// @ts-expect-error A file takes no numbers.
void runWith(numbers, s.toFile('a'));
// @ts-expect-error The sink takes no strings.
void runWith(words, new ThroughputSink(new Own()));
// @ts-expect-error One of the sinks takes no strings.
void runWith(words, s.broadcast(s.toArray(), new Own()));
// @ts-expect-error The set takes no strings.
void runWith(words, s.collect(new Set<number>()));
// @ts-expect-error A number is no source.
void runWith(1, s.ignore());
