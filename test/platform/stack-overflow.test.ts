import { hooksSurviveStackOverflow } from '../../src/platform/stack-overflow';

test('a hook is safe from Node 20.20, 22.22, 24.13 and 25.3, and never in a browser', () => {
  const safe = ['20.20.0', '22.22.1', '24.13.0', '25.3.0', '26.0.0'];
  const unsafe = ['20.19.6', '21.7.3', '22.12.0', '23.11.0', '24.9.0', '25.2.1', ''];
  expect([...safe, ...unsafe].filter((version) => hooksSurviveStackOverflow(version))).toEqual(safe);
});
