import fc from 'fast-check';
import {
  catchError,
  concatMap,
  defer,
  finalize,
  from,
  type Observable,
  of,
  ReplaySubject,
  retry,
  take,
  tap,
} from 'rxjs';
import { instrument } from 'sinkmeter';
import { createRig, settled } from '../../../support/rig';
import SET_UPS from './programs/set-ups.cjs';

type Note = (event: unknown) => void;

/** Gives `length` values, and then ends or fails. */
function* generate(note: Note, length: number, fails: boolean) {
  try {
    for (let value = 0; value < length; value++) note(['sent back', yield value]);
    if (fails) throw new Error('failed');
    return 'end';
  } finally {
    note('cleaned up');
  }
}

type Source = typeof generate;

const GENERATORS = {
  generator: generate,
  async *'async generator'(...args: Parameters<Source>) {
    return yield* generate(...args);
  },
};

const OBSERVABLES = {
  synchronous: (...args: Parameters<Source>) => defer(() => generate(...args)),
  asynchronous: (...args: Parameters<Source>) => defer(() => generate(...args)).pipe(concatMap(async (value) => value)),
  subject(...args: Parameters<Source>) {
    const subject = new ReplaySubject<number>();
    from(generate(...args)).subscribe(subject);
    return subject;
  },
};

const OPERATORS = {
  'all values': (source: Observable<unknown>) => source,
  'the first value': take(1),
  'a second try': retry(1),
  'a fallback': catchError(() => of('fallback')),
};

const keyOf = <Table extends object>(table: Table) => fc.constantFrom(...(Object.keys(table) as (keyof Table)[]));
const common = { length: fc.nat(3), fails: fc.boolean(), setUp: keyOf(SET_UPS), calls: fc.constantFrom(1, 12) };

/** Runs a program plain and measured, checks that it sees the same, and gives the stage's figures unless measuring is off. */
async function compare({ length, fails, setUp, calls }, make, use: (result, note: Note) => Promise<void>) {
  const { options, begin, off } = SET_UPS[setUp];
  const rig = createRig();
  const run = async (send) => {
    const events: unknown[] = [];
    const note = (event: unknown) => void events.push(event);
    for (let call = 0; call < calls; call++) await use(send(note, length, fails), note);
    return events;
  };
  const end = begin?.(rig.registry);
  const measured = await run(instrument(make, { registry: rig.registry, name: 'it', ...options })).finally(end);
  // On some versions of Node, the first profile warns of what its hook does to a stack overflow.
  const warnings = rig.warnings.filter((line) => !line.includes('While a profile runs on Node'));
  expect([measured, warnings]).toEqual([await run(make), []]);
  return off ? undefined : rig.items('it')!;
}

test('any steps of a generator give the same values, errors and clean-up when measured, and count one call', async () => {
  const steps = fc.array(fc.constantFrom('next', 'next', 'next', 'return', 'throw'), { maxLength: 6 });
  const property = fc.asyncProperty(fc.record(common), keyOf(GENERATORS), steps, async (scenario, kind, names) => {
    let failed = false;
    const items = await compare(scenario, GENERATORS[kind], async (generator, note) => {
      let finished = false;
      for (const name of [...names, 'return']) {
        try {
          const step = await generator[name](name);
          note(step);
          finished ||= step.done;
        } catch (error) {
          note(error);
          failed ||= !finished;
          finished = true;
        }
      }
    });
    const { calls } = scenario;
    if (items) expect(items).toMatchObject({ processed: failed ? 0 : calls, failed: failed ? calls : 0, inFlight: 0 });
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('any use of an Observable gives the same values, errors and clean-up when measured, and counts its subscriptions', async () => {
  const scenarios = [fc.record(common), keyOf(OBSERVABLES), keyOf(OPERATORS)] as const;
  const property = fc.asyncProperty(...scenarios, async (scenario, kind, operator) => {
    let subscriptions = 0;
    const items = await compare(scenario, OBSERVABLES[kind], async (source, note) => {
      subscriptions = 0;
      source
        .pipe(
          tap({ subscribe: () => subscriptions++ }),
          OPERATORS[operator],
          finalize(() => note('finalized')),
        )
        .subscribe({ next: note, error: note });
      await settled();
    });
    const counted = scenario.calls * (kind === 'subject' ? 1 : subscriptions);
    if (items) expect(items).toMatchObject({ received: counted, inFlight: 0 });
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
