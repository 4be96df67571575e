// Every folder that the run installs into, with exact versions.

/** Indirect dependencies are taken as they were on this day, so that no new release changes a run. */
export const RELEASED_BEFORE = '2026-12-21T00:00:00Z';

const NODE_TYPES = { '@types/node': '20.19.43' };
const SDK_2 = { '@opentelemetry/api': '1.9.1', '@opentelemetry/sdk-metrics': '2.12.1' };
const SDK_3 = { '@opentelemetry/api': '1.10.0', '@opentelemetry/sdk-metrics': '3.1.2' };

const nest = (version, reflectMetadata) => ({
  '@nestjs/common': version,
  '@nestjs/core': version,
  '@nestjs/platform-express': version,
  'reflect-metadata': reflectMetadata,
  rxjs: '7.8.2',
});

/** Users' projects. Each starts empty, and gets the packed package and these. */
export const PROJECTS = {
  bare: {},
  sdk2: { ...SDK_2, ...NODE_TYPES, tslog: '4.11.0', pino: '10.4.0', winston: '3.19.0' },
  sdk3: { ...SDK_3, ...NODE_TYPES, tslog: '5.2.0' },
  nest10: { ...NODE_TYPES, ...nest('10.4.22', '0.1.13') },
  nest11: { ...NODE_TYPES, ...nest('11.2.14', '0.2.2') },
  nest12: { ...NODE_TYPES, ...nest('12.6.3', '0.2.2') },
  jest29: { ...SDK_2, ...NODE_TYPES, jest: '29.7.0', 'ts-jest': '29.4.15', typescript: '5.2.2' },
  jest30: {
    ...SDK_2,
    ...NODE_TYPES,
    jest: '30.5.2',
    'jest-environment-jsdom': '30.5.2',
    'ts-jest': '29.4.15',
    typescript: '6.0.3',
  },
};

/** The versions of Node, in conda-forge's builds. Node's makers publish none on npm. */
export const NODES = {
  // The oldest Node 20 that conda-forge has.
  'node20.1': '20.1.0',
  node20: '20.20.2',
  'node22.12': '22.12.0',
  node22: '22.22.3',
  node24: '24.16.0',
  node26: '26.10.0',
};

/** Compilers, Bun and checkers. They stay outside the projects, so that nothing of theirs can be found from one. */
export const TOOLS = {
  'ts5.2': { typescript: '5.2.2' },
  ts6: { typescript: '6.0.3' },
  ts7: { typescript: '7.1.2' },
  esbuild: { esbuild: '0.28.2' },
  swc: { '@swc/core': '1.16.31' },
  babel7: {
    '@babel/core': '7.29.21',
    '@babel/cli': '7.29.20',
    '@babel/plugin-proposal-decorators': '7.29.17',
    '@babel/preset-env': '7.29.20',
    '@babel/preset-typescript': '7.29.17',
  },
  babel8: {
    '@babel/core': '8.1.9',
    '@babel/cli': '8.1.8',
    '@babel/plugin-proposal-decorators': '8.1.7',
    '@babel/preset-env': '8.1.5',
    '@babel/preset-typescript': '8.1.8',
  },
  bundlers: { vite: '8.4.4', webpack: '5.114.1' },
  bun: { '@oven/bun-linux-x64': '1.5.0' },
  // Programs for the command to run, with no sinkmeter beside them.
  command: { tsx: '4.23.16', piscina: '5.4.0', 'csv-parse': '7.0.3' },
  linters: { publint: '0.3.25', '@arethetypeswrong/cli': '0.18.5' },
};
