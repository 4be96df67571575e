import {
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Injectable,
  NotFoundException,
  Param,
  ParseIntPipe,
  Scope,
  SetMetadata,
  UseGuards,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
import { of } from 'rxjs';
import { Latency, registry, Throughput } from 'sinkmeter';
import { SinkmeterModule } from 'sinkmeter/nest';
import { useNestRig } from './nest-rig';

const rig = useNestRig();

const countsOf = (name: string) => {
  const { throughput, latency } = registry.get(name);
  return { processed: throughput.processed, failed: throughput.failed, timed: latency.count };
};

@Injectable()
class Prices {
  of(id: number) {
    return id * 10;
  }
}

@Injectable()
class RoleGuard implements CanActivate {
  constructor(readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext) {
    const role = this.reflector.getAllAndOverride('role', [context.getHandler(), context.getClass()]);
    return context.switchToHttp().getRequest().headers.role === role;
  }
}

describe.each([
  ['above', (nest, options?) => [Throughput(options), Latency(options), ...nest]],
  ['below', (nest, options?) => [...nest, Throughput(options), Latency(options)]],
  ['around', (nest, options?) => [Throughput(options), ...nest, Latency(options)]],
])("written %s Nest's decorators", (_, arrange) => {
  /** The decorators as if written one above another, which applies them from the bottom up. */
  const stacked =
    (nest, options?) =>
    (target, key?, descriptor?): never =>
      Reflect.decorate(arrange(nest, options), target, key, descriptor) as never;

  it('a route keeps its path, parameters, pipe, metadata and guard', async () => {
    @Controller('prices')
    class Routes {
      constructor(readonly prices: Prices) {}

      @stacked([Get(':id'), UseGuards(RoleGuard), SetMetadata('role', 'admin')])
      async find(@Param('id', ParseIntPipe) id: number) {
        if (id === 0) throw new NotFoundException();
        return { price: this.prices.of(id) };
      }
    }
    const { get } = await rig.serve({
      imports: [SinkmeterModule.forRoot()],
      providers: [Prices],
      controllers: [Routes],
    });
    expect(await get('/prices/4', { role: 'admin' })).toEqual({ status: 200, body: '{"price":40}' });
    expect((await get('/prices/4')).status).toBe(403);
    expect((await get('/prices/four', { role: 'admin' })).status).toBe(400);
    expect((await get('/prices/0', { role: 'admin' })).status).toBe(404);
    expect(countsOf('Routes.find')).toEqual({ processed: 1, failed: 1, timed: 2 });
  });

  it('a controller class keeps its routes, injection and guard', async () => {
    @stacked([Controller('prices'), UseGuards(RoleGuard), SetMetadata('role', 'admin')], { methods: 'all' })
    class Routes {
      constructor(readonly prices: Prices) {}

      @Get(':id')
      @SetMetadata('role', 'clerk')
      find(@Param('id') id: string) {
        return of(this.prices.of(Number(id)));
      }
    }
    const { get } = await rig.serve({ providers: [Prices], controllers: [Routes] });
    expect(await get('/prices/4', { role: 'clerk' })).toEqual({ status: 200, body: '40' });
    expect((await get('/prices/4', { role: 'admin' })).status).toBe(403);
    expect(countsOf('Routes.find')).toEqual({ processed: 1, failed: 0, timed: 1 });
  });

  it('an event handler still hears its events', async () => {
    @Injectable()
    class Listener {
      readonly heard = [];

      @stacked([OnEvent('order.placed')])
      onOrder(order: object) {
        this.heard.push(order);
      }
    }
    const app = await rig.start({ imports: [EventEmitterModule.forRoot()], providers: [Listener] });
    await app.get(EventEmitter2).emitAsync('order.placed', { id: 1 });
    expect(app.get(Listener).heard).toEqual([{ id: 1 }]);
    expect(countsOf('Listener.onOrder')).toEqual({ processed: 1, failed: 0, timed: 1 });
  });

  it.each([
    ['a singleton', Scope.DEFAULT, 1],
    ['a request-scoped', Scope.REQUEST, 200],
    ['a transient', Scope.TRANSIENT, 200],
  ])('%s provider keeps its scope and injection, and 200 requests give one stage', async (_, scope, instances) => {
    const seen = new Set();
    @stacked([Injectable({ scope })])
    class Basket {
      constructor(readonly prices: Prices) {}

      handle() {
        seen.add(this);
        return this.prices.of(2);
      }
    }
    @Controller({ scope: Scope.REQUEST })
    class Routes {
      constructor(readonly basket: Basket) {}

      @Get()
      total() {
        return this.basket.handle();
      }
    }
    const imports = [SinkmeterModule.forRoot()];
    const { app, get } = await rig.serve({ imports, providers: [Prices, Basket], controllers: [Routes] });
    for (let request = 0; request < 200; request++) expect((await get('/')).body).toBe('20');
    await app.close();
    expect([seen.size, registry.snapshot().stages.length]).toEqual([instances, 1]);
    expect(rig.finals()).toEqual([
      ['Basket.handle', 'throughput', 200],
      ['Basket.handle', 'latency', 200],
    ]);
  });
});
