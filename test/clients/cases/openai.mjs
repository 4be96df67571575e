import OpenAI from 'openai';
import { ANSWER_MS, ORIGIN } from '../harness/http-server.mjs';
import { nextUnhandled } from '../harness/wait.mjs';

function completions(measure, path = '') {
  const client = new OpenAI({ apiKey: 'none', baseURL: ORIGIN + path, maxRetries: 0 });
  const measured = measure(client.chat.completions, { methods: ['create'] });
  return () => measured.create({ model: 'none', messages: [] });
}

export default {
  'await and withResponse(), which both read the body': {
    async run({ measure, note }) {
      const create = completions(measure);
      note(await create());
      const { data, response } = await create().withResponse();
      note([data, response.status]);
    },
    figures: { create: [2, 0] },
    atLeastMs: { create: ANSWER_MS },
  },
  'asResponse(), which leaves the body to the caller': {
    run: async ({ measure, note }) => note((await completions(measure)().asResponse()).text()),
    figures: { create: [1, 0] },
  },
  'errors that are caught, and one that is ignored': {
    async run({ measure, note }) {
      const create = completions(measure, '/missing');
      await note(create());
      await note(create().withResponse());
      create();
      await nextUnhandled();
    },
    figures: { create: [0, 3] },
    unhandled: 1,
    sameObject: true,
  },
};
