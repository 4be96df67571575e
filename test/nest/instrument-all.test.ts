import { EventEmitter } from 'node:events';
import {
  type CallHandler,
  Controller,
  type ExecutionContext,
  Get,
  Inject,
  Injectable,
  mixin,
  Module,
  Param,
  ParseBoolPipe,
  ParseIntPipe,
  Query,
  Scope,
  SetMetadata,
  UseFilters,
  UseGuards,
  UsePipes,
} from '@nestjs/common';
import {
  APP_GUARD,
  APP_INTERCEPTOR,
  DiscoveryModule,
  DiscoveryService,
  LazyModuleLoader,
  Reflector,
} from '@nestjs/core';
import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
import DataLoader from 'dataloader';
import { map } from 'rxjs';
import { Latency, registry } from 'sinkmeter';
import { SinkmeterModule } from 'sinkmeter/nest';
import * as librarySources from '../../src/nest/library-sources';
import { moduleOf, useNestRig } from './nest-rig';

const rig = useNestRig();
afterEach(() => jest.restoreAllMocks());

const all = (options = {}) => SinkmeterModule.forRoot({ instrument: 'all', ...options });
const calls = () => Object.fromEntries(registry.snapshot().stages.map(({ name, latency }) => [name, latency.count]));

@Injectable()
class Prices {
  find(ms = 3) {
    rig.clock.ms += ms;
    return 5;
  }

  list() {}
}

describe('a whole service', () => {
  @Injectable({ scope: Scope.REQUEST })
  class Basket {
    readonly #items: number[] = [];

    async add(id: number) {
      return this.#items.push(id);
    }
  }

  @Injectable()
  class Gate {
    constructor(readonly reflector: Reflector) {}

    canActivate(context: ExecutionContext) {
      return this.reflector.get('open', context.getHandler());
    }
  }

  class Envelope {
    intercept(_: ExecutionContext, next: CallHandler) {
      return next.handle().pipe(map((data) => ({ data })));
    }
  }

  @Injectable()
  class Audit {
    @OnEvent('bought')
    record() {}
  }

  @Controller()
  @UseGuards(Gate)
  class Shop {
    constructor(
      readonly prices: Prices,
      readonly basket: Basket,
      readonly events: EventEmitter2,
      @Inject('STOCK') readonly stock: DataLoader<number, number>,
    ) {}

    @Get('buy/:id')
    @SetMetadata('open', true)
    async buy(@Param('id', ParseIntPipe) id: number) {
      const heard = this.events.emit('bought');
      return [this.prices.find(), await this.basket.add(id), await this.stock.load(id), heard];
    }

    @Get('staff')
    staff() {}
  }

  async function visit(imports) {
    const { app, get } = await rig.serve({
      imports: [EventEmitterModule.forRoot(), ...imports],
      controllers: [Shop],
      providers: [
        ...[Prices, Basket, Audit],
        { provide: APP_INTERCEPTOR, useClass: Envelope },
        { provide: 'STOCK', useFactory: () => new DataLoader(async (ids) => ids) },
      ],
    });
    const responses = [];
    for (const path of ['/buy/1', '/buy/2', '/buy/x', '/staff']) responses.push(await get(path));
    await app.close();
    return responses;
  }

  it('answers as it does unmeasured, and has stages for its own code alone, with no line logged', async () => {
    const plain = await visit([]);
    expect(plain.map(({ status }) => status)).toEqual([200, 200, 400, 403]);
    expect(await visit([all()])).toEqual(plain);
    expect(calls()).toEqual({
      'Gate.canActivate': 4,
      'Shop.buy': 2,
      'Audit.record': 2,
      'Prices.find': 2,
      'Basket.add': 2,
    });
    expect(registry.get('Prices.find').latency.sumMs).toBe(6);
    expect([rig.logger.lines, rig.logger.warnings]).toEqual([[], []]);
  });
});

describe("'all' measures", () => {
  it("the app's own classes from a factory or a value, once under an alias", async () => {
    class Mailer {
      send() {}
    }
    const providers = [
      { provide: 'PRICES', useFactory: async () => new Prices() },
      { provide: 'MAILER', useValue: new Mailer() },
      { provide: 'ALIAS', useExisting: 'MAILER' },
      { provide: 'NOTHING', useValue: null },
    ];
    const app = await rig.start({ imports: [all()], providers });
    app.get('PRICES').find();
    app.get('ALIAS').send();
    expect(calls()).toEqual({ 'Prices.find': 1, 'Mailer.send': 1 });
  });

  it("an inherited method under the name of each provider, but not one of a library's base class", async () => {
    class Repository extends EventEmitter {
      save() {
        this.emit('saved');
      }
    }
    class Users extends Repository {}
    class Admins extends Users {}
    const app = await rig.start({ imports: [all()], providers: [Users, Admins] });
    for (const type of [Users, Admins, Admins]) app.get(type).save();
    expect(calls()).toEqual({ 'Users.save': 1, 'Admins.save': 2 });
  });

  it('two classes of one name apart', async () => {
    const [first, second] = [1, 2].map(
      () =>
        class Store {
          save() {}
        },
    );
    @Module({ providers: [second] })
    class Billing {}
    const app = await rig.start({ imports: [all(), Billing], providers: [first] });
    for (const type of [first, second]) app.get(type).save();
    expect(calls()).toEqual({ 'Store.save': 1, 'Billing.Store.save': 1 });
  });

  it('mixins and anonymous classes under names that are the same at every start', async () => {
    const roleGuard = (role: string) =>
      mixin(
        class RoleGuard {
          canActivate() {
            return role !== '';
          }
        },
      );
    const anonymous = () =>
      class {
        canActivate() {
          return true;
        }
      };
    @Controller()
    @UseGuards(roleGuard('admin'), roleGuard('staff'), new (roleGuard('owner'))(), mixin(anonymous()))
    class Orders {
      @Get()
      list() {}
    }
    const providers = [{ provide: APP_GUARD, useClass: anonymous() }];
    const { get } = await rig.serve({ imports: [all()], controllers: [Orders], providers });
    await get('/');
    expect(calls()).toEqual({
      'APP_GUARD.canActivate': 1,
      'RoleGuard.canActivate': 3,
      'Mixin.canActivate': 1,
      'Orders.list': 1,
    });
  });

  it('a lazily loaded module', async () => {
    const app = await rig.start({ imports: [all()] });
    const lazy = await app.get(LazyModuleLoader).load(() => moduleOf({ providers: [Prices] }));
    lazy.get(Prices).find();
    expect(calls()).toEqual({ 'Prices.find': 1 });
  });

  it('until the last app that asked for it closes, and then leaves the class as it was', async () => {
    const before = Object.getOwnPropertyDescriptors(Prices.prototype);
    const metadata = { imports: [all()], providers: [Prices] };
    for (const app of [await rig.start(metadata), await rig.start(metadata)]) {
      expect(Reflect.ownKeys(Prices.prototype)).toEqual(Object.keys(before));
      app.get(Prices).find();
      await app.close();
    }
    new Prices().find();
    expect([calls(), Object.getOwnPropertyDescriptors(Prices.prototype)]).toEqual([{ 'Prices.find': 2 }, before]);
  });

  it('decorated classes, with a warning, where it cannot tell whose a class is', async () => {
    jest.spyOn(librarySources, 'librarySources').mockImplementation(() => {
      throw new Error('access is denied');
    });
    const providers = [Prices, { provide: 'STOCK', useValue: new DataLoader(async (ids) => ids) }];
    const app = await rig.start({ imports: [all()], providers });
    app.get(Prices).find();
    await app.get('STOCK').load(1);
    app.get(Reflector).get('open', Prices);
    expect(calls()).toEqual({ 'Prices.find': 1 });
    expect(rig.logger.warnings).toEqual([expect.stringContaining('(access is denied)')]);
  });
});

describe('a guard, pipe or filter that is given as an instance', () => {
  class Passing {
    canActivate() {
      return true;
    }
  }
  class Unchanged {
    transform(value: unknown) {
      return value;
    }
  }
  class Teapot {
    catch(_: unknown, host: ExecutionContext) {
      host.switchToHttp().getResponse().status(418).end();
    }
  }
  class ControllerGuard extends Passing {}
  class RouteGuard extends Passing {}
  class GlobalGuard extends Passing {}
  class RoutePipe extends Unchanged {}
  class ParameterPipe extends Unchanged {}
  class GlobalPipe extends Unchanged {}
  class RouteFilter extends Teapot {}
  class GlobalFilter extends Teapot {}

  class Routes {
    @Get('order/:id')
    @UseGuards(new RouteGuard())
    @UsePipes(new RoutePipe())
    @UseFilters(new RouteFilter())
    find(@Param('id', new ParseIntPipe(), new ParameterPipe()) id: number) {
      throw new Error(`no order ${id}`);
    }
  }

  @Controller()
  @UseGuards(new ControllerGuard())
  class Orders extends Routes {
    @Get('orders')
    list(@Query('open', new ParseBoolPipe()) _open: boolean) {}
  }

  async function visit(imports, controllers) {
    const app = await rig.create({ imports, controllers });
    app.useGlobalGuards(new GlobalGuard()).useGlobalPipes(new GlobalPipe()).useGlobalFilters(new GlobalFilter());
    await app.listen(0, '127.0.0.1');
    for (const path of ['/order/7', '/orders?open=maybe']) {
      expect((await fetch((await app.getUrl()) + path)).status).toBe(418);
    }
  }

  const GLOBAL_CALLS = { 'GlobalGuard.canActivate': 2, 'GlobalPipe.transform': 2, 'GlobalFilter.catch': 1 };

  it("is measured wherever it stands, unless it is a library's", async () => {
    await visit([all()], [Orders]);
    expect(calls()).toEqual({
      ...GLOBAL_CALLS,
      'ControllerGuard.canActivate': 2,
      'RouteGuard.canActivate': 1,
      'RoutePipe.transform': 1,
      'ParameterPipe.transform': 1,
      'Orders.find': 1,
      'RouteFilter.catch': 1,
    });
  });

  it('is left out by its class or by the module that uses it', async () => {
    const shop = moduleOf({ controllers: [Orders] });
    await visit([all({ except: [shop, GlobalPipe] }), shop], []);
    expect([calls(), rig.logger.warnings]).toEqual([{ ...GLOBAL_CALLS, 'GlobalPipe.transform': undefined }, []]);
  });

  it("is not measured without 'all'", async () => {
    await visit([SinkmeterModule.forRoot()], [Orders]);
    expect(calls()).toEqual({});
  });
});

describe("the stages of 'all'", () => {
  it('log slow calls and stalls, though they log no reports', async () => {
    class Stuck {
      wait() {
        return new Promise(() => {});
      }
    }
    const defaults = { slowMs: 10, stallAfterMs: 100 };
    const app = await rig.start({ imports: [all({ defaults })], providers: [Prices, Stuck] });
    jest.useFakeTimers();
    try {
      app.get(Prices).find(20);
      void app.get(Stuck).wait();
      for (let step = 0; step < 10; step++) {
        rig.clock.ms += 50;
        jest.advanceTimersByTime(50);
      }
    } finally {
      jest.useRealTimers();
    }
    await app.close();
    expect(rig.logger.lines).toEqual([]);
    expect(rig.logger.warnings).toEqual([
      '[Prices.find] Slow call: 20 ms, over the limit of 10 ms',
      expect.stringMatching(/^\[Stuck\.wait\] .*in flight/),
    ]);
  });

  it('log reports when defaults says how often', async () => {
    const app = await rig.start({ imports: [all({ defaults: { reportBatchSize: 2 } })], providers: [Prices] });
    app.get(Prices).find();
    app.get(Prices).find();
    expect(rig.logger.lines).toContainEqual(expect.stringContaining('[Prices.find] Processed 2 items'));
  });

  it('log nothing with logger: false', async () => {
    const root = all({ logger: false, defaults: { slowMs: 10, reportBatchSize: 1 } });
    (await rig.start({ imports: [root], providers: [Prices] })).get(Prices).find(20);
    expect([calls(), rig.logger.lines, rig.logger.warnings]).toEqual([{ 'Prices.find': 1 }, [], []]);
  });
});

describe("'all' leaves alone", () => {
  it("Nest's classes, hooks, getters, loggers, frozen classes and classes kept as members", async () => {
    class Service {
      declare Row: typeof Prices;
      get broken() {
        throw new Error('the getter ran');
      }
      onModuleInit() {}
      onApplicationShutdown() {}
    }
    Service.prototype.Row = Prices;
    class AppLogger {
      log() {}
      warn() {}
    }
    class Frozen {
      send() {}
    }
    Object.freeze(Frozen.prototype);
    const app = await rig.start({ imports: [all(), DiscoveryModule], providers: [Service, AppLogger, Frozen] });
    app.get(DiscoveryService).getProviders();
    app.get(AppLogger).log();
    app.get(Frozen).send();
    expect(app.get(Service).Row).toBe(Prices);
    await app.close();
    expect(calls()).toEqual({});
  });

  it('a proxy', async () => {
    const getPrototypeOf = jest.fn(() => Prices.prototype);
    const providers = [{ provide: 'PRICES', useFactory: () => new Proxy(new Prices(), { getPrototypeOf }) }];
    const app = await rig.start({ imports: [all()], providers });
    app.get('PRICES').find();
    expect(calls()).toEqual({});
  });

  it('what a decorator or the list measures already', async () => {
    class Decorated {
      @Latency({ name: 'own name' })
      send() {}
    }
    const root = SinkmeterModule.forRoot({ instrument: ['all', { token: Prices, methods: ['find'], name: 'listed' }] });
    const app = await rig.start({ imports: [root], providers: [Decorated, Prices] });
    app.get(Decorated).send();
    app.get(Prices).find();
    app.get(Prices).list();
    expect(calls()).toEqual({ 'own name': 1, 'listed.find': 1, 'Prices.list': 1 });
  });

  @Module({ providers: [{ provide: 'PRICES', useClass: Prices }] })
  class PricesModule {}

  it.each([
    ['a class', Prices, {}],
    ['the name of a class', 'Prices', {}],
    ['a token', 'PRICES', {}],
    ['a module', PricesModule, {}],
    ['a method', 'Prices.find', { 'Prices.list': 1 }],
  ])('%s in except', async (_, entry, expected) => {
    const app = await rig.start({ imports: [all({ except: [entry] }), PricesModule] });
    app.get('PRICES').find();
    app.get('PRICES').list();
    expect([calls(), rig.logger.warnings]).toEqual([expected, []]);
  });

  it('nothing for a misspelt exception, and says so', async () => {
    await rig.start({ imports: [all({ except: ['Prices.fnid'] }), PricesModule] });
    expect(rig.logger.warnings).toEqual([expect.stringContaining('except names Prices.fnid, which is no provider')]);
  });

  it('the order of inherited routes', async () => {
    class Crud {
      @Get('count')
      count() {
        return 'count';
      }

      @Get(':id')
      one() {
        return 'one';
      }
    }
    @Controller()
    class Users extends Crud {}
    const { get } = await rig.serve({ imports: [all({ except: ['Users.count'] })], controllers: [Users] });
    expect([(await get('/count')).body, (await get('/7')).body]).toEqual(['count', 'one']);
    expect(calls()).toEqual({ 'Users.one': 1 });
  });
});
