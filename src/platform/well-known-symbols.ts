// Compiled `using` declarations and standard decorators need these symbols, and not every runtime has them. Each
// stand-in is the one that Node or the compilers' own helpers would pick, so code that brings its own agrees with it.
const STAND_INS = { dispose: 'nodejs.dispose', asyncDispose: 'nodejs.asyncDispose', metadata: 'Symbol.metadata' };

for (const [name, key] of Object.entries(STAND_INS)) {
  if (Reflect.get(Symbol, name) !== undefined) continue;
  Reflect.defineProperty(Symbol, name, { value: Symbol.for(key), configurable: true, writable: true });
}
