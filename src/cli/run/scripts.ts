// What the path of a script says about the process that runs it.
import { isAbsolute, relative, sep } from 'node:path';

const LAUNCHER =
  /[\\/](npm|npx|pnpm|pnpx|yarn|corepack|tsx|nodemon|cross-env)(-cli|-[\d.]+)?(\.[cm]?js)?$|[\\/]tsx[\\/]dist[\\/]cli\.mjs$/;

/** Whether a script's job is to start another program, as npm's is. */
export function isLauncher(script = ''): boolean {
  return LAUNCHER.test(script);
}

/** Whether a script belongs to an installed package. */
export function isPackageScript(script = ''): boolean {
  return /[\\/]node_modules[\\/]/.test(script);
}

/** A package's or command's name for a script inside one, and otherwise the path from here. */
export function scriptName(script: string | undefined): string {
  if (script === undefined || !isAbsolute(script)) return 'inline code';
  const inPackage = /.*node_modules\/(?:\.bin\/)?((?:@[^/]+\/)?[^./][^/]*)/.exec(script.replaceAll(sep, '/'));
  return inPackage?.[1] ?? LAUNCHER.exec(script)?.[1] ?? relative('.', script);
}
