// Starts an app whose classes come from files and packages of both module formats, and prints the stages that it has.
// Garbage is collected first, which makes V8 forget most of the scripts that have run.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Module, Scope } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { registry } from 'sinkmeter';
import { SinkmeterModule } from 'sinkmeter/nest';
import decorate from './decorate.cjs';

const FILES = {
  'own.mjs': 'export default class OwnEsm { send() {} }',
  'own.cjs': 'module.exports = class OwnCjs { send() {} };',
  'heir.cjs': 'module.exports = class Heir extends require("./node_modules/a/index.cjs") { own() {} };',
  'emitter.cjs': 'module.exports = class Emitter extends require("node:events") { send() { this.emit("sent"); } };',
  'log.cjs':
    'module.exports = class Log extends require("node:fs").WriteStream { constructor() { super("/dev/null"); } send() { this.end(); } };',
  'node_modules/a/index.cjs': '// Use it in your class Root {}\nmodule.exports = class LibraryCjs { send() {} };',
  'node_modules/a/mixin.cjs': 'exports.make = () => class { send() {} };',
  'node_modules/a/user.cjs': 'module.exports = class LibraryHeir extends require("./mixin.cjs").make() {};',
  'node_modules/@b/c/index.mjs': 'export default class LibraryEsm { send() {} }',
};

const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-nest-'));
for (const [name, source] of Object.entries(FILES)) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), source);
}
const modules = await Promise.all(Object.keys(FILES).map((name) => import(pathToFileURL(join(folder, name)))));
const classes = modules.map((module) => module.default).filter((value) => typeof value === 'function');
for (let round = 0; round < 10; round++) globalThis.gc();

const debuggerCommands = [];
const { post } = Session.prototype;
Session.prototype.post = function (method, ...rest) {
  if (method.startsWith('Debugger.')) debuggerCommands.push(method);
  return post.call(this, method, ...rest);
};

const providers = classes.map((type) => ({ provide: type, useClass: type, scope: Scope[process.env.SCOPE] }));
const imports = [SinkmeterModule.forRoot({ instrument: 'all' })];
const root = decorate(class Root {}, [Module({ imports, providers })]);
const app = await NestFactory.createApplicationContext(root, { logger: ['warn'] });
for (const type of classes) {
  const provider = await app.resolve(type);
  provider.send();
  provider.own?.();
}
await app.close();
rmSync(folder, { recursive: true });
console.log(JSON.stringify({ stages: registry.snapshot().stages.map(({ name }) => name), debuggerCommands }));
