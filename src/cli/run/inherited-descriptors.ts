import { fstatSync, readdirSync, type Stats } from 'node:fs';

/**
 * The `stdio` that gives a program every file and pipe that the shell gave us, such as `3>log` or `<(zcat rows.gz)`.
 * Node passes on only the first three by itself. Call this before anything else is opened.
 */
export function inheritedStdio(): (number | 'ignore')[] {
  const open = openDescriptors().flatMap((fd) => {
    const stats = statsOf(fd);
    return stats === undefined ? [] : [{ fd, stats }];
  });
  const inherited = open.filter(({ stats }) => {
    if (stats.isFile() || stats.isSocket() || stats.isCharacterDevice()) return true;
    // Node holds both ends of its own pipes. On macOS, its event queue looks like a pipe with no inode.
    return stats.isFIFO() && stats.ino !== 0 && open.filter((other) => other.stats.ino === stats.ino).length === 1;
  });
  const fds = new Set([0, 1, 2, ...inherited.map(({ fd }) => fd)]);
  return Array.from({ length: Math.max(...fds) + 1 }, (_, fd) => (fds.has(fd) ? fd : 'ignore'));
}

function openDescriptors(): number[] {
  try {
    return readdirSync('/dev/fd')
      .map(Number)
      .filter((fd) => fd > 2);
  } catch {
    // Windows has no such folder.
    return [];
  }
}

function statsOf(fd: number): Stats | undefined {
  try {
    return fstatSync(fd);
  } catch {
    // The listing includes the descriptor that was open to make it.
    return undefined;
  }
}
