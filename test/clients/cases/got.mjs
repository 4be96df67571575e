import got14 from 'got';
import got11 from 'got11';
import { ANSWER_MS, ORIGIN } from '../harness/http-server.mjs';
import { nextUnhandled } from '../harness/wait.mjs';

function casesFor(version, got) {
  const client = (measure) => measure({ send: (path) => got(ORIGIN + path, { retry: { limit: 0 } }) });
  return {
    [`${version}, a response and each shortcut to its body`]: {
      async run({ measure, note }) {
        const api = client(measure);
        const load = async () => api.send('/').json();
        await note((await api.send('/')).statusCode);
        await note(load());
        await note(api.send('/').text());
        await note(api.send('/').buffer().then(String));
      },
      figures: { send: [4, 0] },
      atLeastMs: { send: ANSWER_MS },
    },
    [`${version}, an error that is caught through json()`]: {
      run: ({ measure, note }) => note(client(measure).send('/missing').json()),
      figures: { send: [0, 1] },
    },
    [`${version}, an error that is ignored`]: {
      async run({ measure, note }) {
        note(Object.getOwnPropertyNames(client(measure).send('/missing')));
        await nextUnhandled();
      },
      figures: { send: [0, 1] },
      unhandled: 1,
      sameObject: true,
    },
    [`${version}, events and cancel()`]: {
      async run({ measure, note }) {
        const request = client(measure).send('/hang');
        note(request.on('request', () => request.cancel()) === request);
        await note(request);
        note(request.isCanceled);
      },
      figures: { send: [0, 1] },
    },
  };
}

export default { ...casesFor(14, got14), ...casesFor(11, got11.default ?? got11) };
