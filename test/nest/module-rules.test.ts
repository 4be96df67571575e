import { InjectLatencyTracker, InjectThroughputTracker, SinkmeterModule } from 'sinkmeter/nest';

const { forRoot, forRootAsync, forFeature } = SinkmeterModule;
const useFactory = () => ({});

it.each([
  [() => forRoot({ loger: false }), 'forRoot: unknown option loger, set to false. The options here are clock, '],
  [() => forRoot({ maxStages: 0 }), 'forRoot: maxStages must be a whole number of 1 or more, got 0'],
  [() => forRoot({ instrument: {} }), 'forRoot: instrument must be a list, or "all", got an object'],
  [() => forRoot({ except: ['Cache'] }), "forRoot: except goes only with instrument: 'all'"],
  [() => forRoot({ instrument: 'all', except: [undefined] }), 'except[0] must be a class, a string or a symbol, got'],
  [() => forRoot({ instrument: ['DB'] }), 'in instrument[0]: options must be an object, got "DB"'],
  [() => forRoot({ instrument: [{}] }), 'in instrument[0]: token must be a class, a string or a symbol, got undefined'],
  [() => forRoot({ instrument: [{ token: 'DB', methods: [] }] }), 'methods must be a list of method names, or "all"'],
  [() => forRoot({ instrument: [{ token: 'DB', latency: { total: 1 } }] }), '[0].latency: unknown option total'],
  [() => forRootAsync({}), 'forRootAsync: give one of useFactory, useClass and useExisting, got none'],
  [() => forRootAsync({ useFactory, useExisting: 'A' }), 'got useFactory and useExisting'],
  [() => forRootAsync({ useExisting: 'A', inject: [] }), 'inject goes only with useFactory, got it with useExisting'],
  [() => forRootAsync({ useFactory, logger: false }), 'forRootAsync: unknown option logger'],
  [() => forFeature({ name: 'a' }), "forFeature: the trackers must be a list such as [{ name: 'orders' }], got an"],
  [() => forFeature([{}]), 'forFeature, in trackers[0]: name must be a string that is not blank, got undefined'],
  [() => forFeature([{ name: 'a', slowMs: -1 }]), 'trackers[0]: slowMs must be a finite number of 0 or more, got -1'],
  [() => forFeature([{ name: 'a' }, { name: 'a' }]), 'in trackers[1]: the name a is in the list already'],
  [() => InjectThroughputTracker(' '), '@InjectThroughputTracker: the name must be a string that is not blank'],
  [() => InjectLatencyTracker(), '@InjectLatencyTracker: the name must be a string that is not blank, got undefined'],
])('wrong input %# throws where it is written', (write, message) => {
  expect(write).toThrow(message);
});
