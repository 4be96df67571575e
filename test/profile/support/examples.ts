import { engineOf } from './engines';
import { createSimulation, times } from './simulation';

/** Orders pass through a gateway to three stages, one of which is slow and sometimes fails. */
export function ordersProfile() {
  const { stage, sleep, profile } = createSimulation();
  const cache = stage('Cache.get', () => sleep(0.5));
  const validate = stage('Validator.check', async () => void (await cache(), await sleep(1)));
  const insert = stage('Database.insert', async (order: number) => {
    await cache();
    await sleep(order % 50 === 49 ? 60 : 6 + (order % 7));
    if (order % 100 === 0) throw new Error('duplicate');
  });
  const notify = stage('Mailer.send', () => sleep(2), { itemsName: 'mails' });
  const gateway = stage('Gateway.handle', async (order: number) => {
    await sleep(0.5);
    await validate();
    await insert(order).then(notify, () => undefined);
  });
  return profile(async () => {
    for (let order = 0; order < 200; order++) await gateway(order);
  });
}

/** Stages with these names. Each calls the `width` stages after it in a tree, and the last is slow. */
export function treeProfile(names: string[], width = 1) {
  const { stage, spend, profile } = createSimulation();
  const stages: ((round: number) => void)[] = names.map((name, index) =>
    stage(name, (round: number) => {
      spend((index === names.length - 1 ? 2 * names.length : 1 + (index % 4)) * (1 + (round % 5) / 4));
      for (const child of stages.slice(index * width + 1, (index + 1) * width + 1)) child(round);
    }),
  );
  return profile(() => times(40, stages[0]));
}

export const longNames = (count: number) =>
  times(count, (index) => `${'CustomerOrderReconciliationService'.repeat(1 + (index % 3))}.handleBatch${index}`);

/** A Node pipeline of three monitored flows and two links, of which the middle flow is slow. */
export function streamProfile() {
  const sim = createSimulation();
  const { link, flow, run } = engineOf('Node streams', sim);
  const steps = [link('read'), flow('parse', 2), flow('geocode', 10), flow('format', 1), link('written')];
  return sim.profile(() => run(300, 1, steps, 1));
}

/** Two links with a slow step between them that nothing measures. */
export function segmentProfile() {
  const sim = createSimulation();
  const { link, step, run } = engineOf('Node streams', sim);
  return sim.profile(() => run(300, 1, [link('read'), step(10), link('written')], 1));
}
