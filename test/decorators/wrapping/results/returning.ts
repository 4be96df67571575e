import { Latency, Throughput } from 'sinkmeter';
import { createRig } from '../../../support/rig';

/** A decorated method that returns whatever the function given to it makes. */
export function createReturning(options: object = {}) {
  const rig = createRig();
  class Source {
    @Throughput({ registry: rig.registry, name: 'stage', ...options })
    @Latency()
    call<T>(make: () => T) {
      return make();
    }
  }
  const source = new Source();
  return {
    ...rig,
    call: <T>(make: () => T) => source.call(make),
    items: () => rig.items('stage'),
    latency: () => rig.latency('stage'),
  };
}
