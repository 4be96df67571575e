import { Controller, Get, Global, Injectable, Module } from '@nestjs/common';
import { Latency, registry, Throughput } from 'sinkmeter';
import { SinkmeterModule } from 'sinkmeter/nest';
import { deferred, settled } from '../support/rig';
import { moduleOf, useNestRig } from './nest-rig';

const rig = useNestRig();

class Queue {
  @Throughput()
  @Latency()
  send() {}
}

async function sendLater() {
  await settled();
  new Queue().send();
}

class SendsInEveryHook {
  onModuleDestroy = sendLater;
  beforeApplicationShutdown = sendLater;
  onApplicationShutdown = sendLater;
}

function sendingModule(global: boolean, imports = []) {
  @Module({ imports, providers: [SendsInEveryHook] })
  class Sending extends SendsInEveryHook {}
  if (global) Global()(Sending);
  return Sending;
}

const finalsOf = (count: number) => [
  ['Queue.send', 'throughput', count],
  ['Queue.send', 'latency', count],
];

describe('app.close()', () => {
  it.each([0, 1, 2, 3])("reports once, after all other modules' hooks, from place %i in imports", async (place) => {
    const imports = [sendingModule(true), sendingModule(false, [sendingModule(false)]), sendingModule(true)];
    imports.splice(place, 0, SinkmeterModule.forRoot());
    const app = await rig.start({ imports, providers: [SendsInEveryHook] });
    new Queue().send();
    await app.close();
    // Four modules with a provider each, and the root's provider, have three hooks each.
    expect(rig.finals()).toEqual(finalsOf(1 + 9 * 3));
    expect(rig.logger.lines).toHaveLength(2);
  });

  it('reports nothing more when it is called again', async () => {
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    new Queue().send();
    await app.close();
    await app.close();
    expect(rig.finals()).toEqual(finalsOf(1));
  });

  it('reports for an app that was never started', async () => {
    const app = await rig.create({ imports: [SinkmeterModule.forRoot()] });
    new Queue().send();
    await app.close();
    expect(rig.finals()).toEqual(finalsOf(1));
  });

  it('counts a request that is under way when it is called', async () => {
    const [arrived, closing] = [deferred(), deferred()];
    @Controller()
    class Slow {
      @Get()
      @Throughput()
      async find() {
        arrived.resolve();
        await closing.promise;
        return 'found';
      }

      beforeApplicationShutdown() {
        setImmediate(closing.resolve);
      }
    }
    const { app, get } = await rig.serve({ imports: [SinkmeterModule.forRoot()], controllers: [Slow] });
    const response = get('/', { connection: 'close' });
    await arrived.promise;
    await app.close();
    expect(await response).toEqual({ status: 200, body: 'found' });
    expect(rig.finals()).toEqual([['Slow.find', 'throughput', 1]]);
  });

  it('does not wait for work that no hook awaits, and reports it as in flight', async () => {
    @Injectable()
    class Stuck {
      @Throughput()
      send() {
        return new Promise(() => {});
      }
    }
    const app = await rig.start({ imports: [SinkmeterModule.forRoot()], providers: [Stuck] });
    void app.get(Stuck).send();
    await app.close();
    expect(rig.logger.lines).toEqual([expect.stringContaining('(1 in flight)')]);
  });

  it('ends the runs that two open apps share, and their counts add up', async () => {
    const first = await rig.start({ imports: [SinkmeterModule.forRoot()] });
    const second = await rig.start({ imports: [moduleOf({ imports: [SinkmeterModule.forRoot()] })] });
    new Queue().send();
    await first.close();
    new Queue().send();
    new Queue().send();
    await second.close();
    expect(rig.finals()).toEqual([...finalsOf(1), ...finalsOf(2)]);
    expect([rig.logger.lines.length, registry.get('Queue.send').throughput.processed]).toEqual([4, 3]);
  });
});
