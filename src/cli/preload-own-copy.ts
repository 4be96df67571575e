// Loaded before the preload. If the program has its own install of sinkmeter, this loads it.
//
// The copy that loads first supplies the default registry. With the command's copy, the program would get the command's
// logger and OpenTelemetry API, and that API ignores a provider that was set through an older one.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

try {
  const load = createRequire(resolve(process.argv[1] ?? 'inline'));
  // The first release has no command, and shares no registry with later ones.
  if ('bin' in (load('sinkmeter/package.json') as object)) load('sinkmeter');
} catch {
  // The program has no sinkmeter, or a broken one, which it will find out for itself.
}
