// The one file that `sinkmeter run` names in NODE_OPTIONS, so every process and worker thread of the program loads it.
// It imports nothing of sinkmeter, because the program's own copy has to load first.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

// The copy that loads first supplies the default registry. With the command's copy, the program would get the command's
// logger and OpenTelemetry API, and that API ignores a provider that was set through an older one.
try {
  const load = createRequire(resolve(process.argv[1] ?? 'inline'));
  // The first release has no command, and shares no registry with later ones.
  if ('bin' in (load('sinkmeter/package.json') as object)) load('sinkmeter');
} catch {
  // The program has no sinkmeter, or a broken one, which it will find out for itself.
}

try {
  createRequire(__filename)('./start-recording.js');
} catch (error) {
  process.stderr.write(
    `sinkmeter cannot profile process ${String(process.pid)}: ${String(error).split('\n', 1).join()}\n`,
  );
}
