import { mock } from 'node:test';
import sinon from 'sinon';

export default {
  'a stub that is set up and checked through its wrapper': {
    async run({ measure, note }) {
      const bus = measure({ send: sinon.stub() });
      bus.send.returns(4);
      bus.send.withArgs('bad').rejects(new Error('refused'));
      note(bus.send('good'));
      await note(bus.send('bad'));
      sinon.assert.calledTwice(bus.send);
      note([bus.send.callCount, bus.send.calledWith('good'), bus.send.firstCall.args, bus.send.notCalled]);
      bus.send.reset();
      note([bus.send.callCount, bus.send('again')]);
    },
    figures: { send: [2, 1] },
  },
  'a fake, whose members appear as it is called': {
    run({ measure, note }) {
      const send = measure(sinon.fake.returns('sent'));
      note([send('a', 'b'), send.firstArg, send.lastArg, send.calledOnce]);
    },
    figures: { it: [1, 0] },
  },
  'a stub put over a measured method, and restored': {
    run({ measure, note }) {
      const bus = measure({ send: () => 'real' });
      const stub = sinon.stub(bus, 'send').returns('stubbed');
      note(bus.send());
      stub.restore();
      note(bus.send());
    },
    figures: { send: [1, 0] },
  },
  'fake timers see no timer of ours for a promise': {
    async run({ measure, note }) {
      const bus = measure({ send: () => Promise.reject(new Error('refused')) });
      const clock = sinon.useFakeTimers({ toFake: ['setImmediate'] });
      await note(bus.send());
      note(clock.countTimers());
      clock.restore();
    },
    figures: { send: [0, 1] },
  },
  'a mock of node:test': {
    run({ measure, note }) {
      const bus = measure({ send: mock.fn(() => 'first') });
      note(bus.send('a'));
      bus.send.mock.mockImplementation(() => 'second');
      note([bus.send('b'), bus.send.mock.callCount(), bus.send.mock.calls[1].arguments]);
    },
    figures: { send: [2, 0] },
  },
};
