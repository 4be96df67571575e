import { STORE } from './store.mjs';

const NEXT = {
  files: {
    ...STORE,
    'package.json': { private: true },
    'next.config.js': `module.exports = {
      output: 'export', generateBuildId: () => 'fixed', eslint: { ignoreDuringBuilds: true }, experimental: { cpus: 1 },
      // Minifying takes most of a build's time.
      webpack: (config) => ({ ...config, cache: false, optimization: { ...config.optimization, minimize: false } }),
    };`,
    'pages/index.js': `import { store } from '../store.cjs';
      export const getStaticProps = async () => ({ props: { sum: await store([1, 2, 3]), setUp: !!globalThis.wasSetUp } });
      export default function Home({ sum, setUp }) { return <p>The sum is {sum}. Set up: {String(setUp)}</p>; }`,
  },
  // Next reports its progress by the clock.
  varies: / in [\d.]+m?(s|in)| \(\d+ ms\)|^.*(Generating static pages|Exporting) \(.*\n| +/gm,
  ignored: ['.next'],
};

export const builds = [
  { ...NEXT, name: 'next build', line: 'next build && cat out/index.html', prints: /"sum":6/ },
  {
    ...NEXT,
    name: "next build with a preload of the user's",
    files: { ...NEXT.files, 'setup.cjs': 'globalThis.wasSetUp = true;' },
    line: 'NODE_OPTIONS="--require ./setup.cjs $NODE_OPTIONS" next build && cat out/index.html',
    prints: /"setUp":true/,
    note: /NODE_OPTIONS was replaced for a command that next started/,
  },
  {
    name: 'vite build',
    files: {
      'index.html': '<script type="module" src="/main.ts"></script>',
      'main.ts': `import './style.css'; import('./later').then(({ sum }) => (document.title = String(sum)));`,
      'later.ts': 'export const sum: number = 1 + 2;',
      'style.css': 'p { color: red; }',
    },
    line: 'vite build',
    prints: /dist\/assets\/later-/,
    varies: / in [\d.]+m?s|^.*PLUGIN_TIMINGS[^]*/gm,
  },
];
