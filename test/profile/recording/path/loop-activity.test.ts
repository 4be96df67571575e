import { createLoop, inTurn } from '../../support/simulated-loop';

describe('while a sampler interrupts every sleep of the event loop', () => {
  it('still finds the thread idle, and the gain of a stage that waits', async () => {
    const loop = createLoop({}, { mostIdleMs: 0.5 });
    const [load, save] = [loop.waits('load', 5), loop.waits('save', 20)];
    const { threadMs, wallMs, verdict } = await loop.profile(() => inTurn(10, () => load().then(save)));
    expect(threadMs! / wallMs).toBeLessThan(0.01);
    expect(verdict.gain?.ifFree).toBeCloseTo(0.8, 1);
  });

  it('does not take the rest of the code that started the profile for a sleep', async () => {
    const loop = createLoop({}, { mostIdleMs: 0.5 });
    const { threadMs } = await loop.profile(() => {
      const slept = loop.sleep(50);
      loop.spend(30);
      return slept;
    });
    expect(threadMs).toBeCloseTo(30, 0);
  });
});
