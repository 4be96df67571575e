import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const TOOLS = fileURLToPath(new URL('..', import.meta.url));
export const ROOT = join(TOOLS, '..', '..');
export const MODULES = join(TOOLS, 'node_modules');
