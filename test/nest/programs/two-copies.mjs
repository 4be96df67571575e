// Loads the package by both import and require, starting with FIRST, and takes the module from the first copy.
import { createRequire } from 'node:module';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import decorate from './decorate.cjs';

const loaders = [(name) => import(name), createRequire(import.meta.url)];
if (process.env.FIRST === 'require') loaders.reverse();
const copies = [];
for (const load of loaders) copies.push({ ...(await load('sinkmeter')), ...(await load('sinkmeter/nest')) });
const [first, second] = copies;

const user = {
  provide: 'user',
  inject: [first.TrackerRegistry, second.TrackerRegistry, first.getLatencyTrackerToken('rows')],
  useFactory: (one, other, tracker) => ({
    sameRegistry: one === other && one === second.registry,
    onApplicationShutdown: () => tracker.record(1),
  }),
};
const imports = [first.SinkmeterModule.forRoot(), second.SinkmeterModule.forFeature([{ name: 'rows' }])];
const root = decorate(class Root {}, [Module({ imports, providers: [user] })]);

const lines = [];
const keep = (line, context) => context === 'Sinkmeter' && lines.push(line);
const logger = { log: keep, warn: keep, error: console.error };
const app = await NestFactory.createApplicationContext(root, { logger, abortOnError: false });
const { sameRegistry } = app.get('user');
await app.close();
console.log(JSON.stringify({ twoClasses: first.TrackerRegistry !== second.TrackerRegistry, sameRegistry, lines }));
