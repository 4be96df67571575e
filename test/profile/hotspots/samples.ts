import type { Profiler } from 'node:inspector';
import type { CpuProfile } from '../../../src/profile/hotspots/cpu-sampler';
import { Scripts } from '../../../src/profile/hotspots/scripts';
import { Site } from '../../../src/profile/hotspots/sites';
import { type Slice, Tally } from '../../../src/profile/hotspots/tally';
import { toHotspots } from '../../../src/profile/hotspots/to-hotspots';
import { Turn } from '../../../src/profile/hotspots/turn';

/**
 * So many samples of one stack, a millisecond each. Frames go from the outermost, as `name file:line` with the line at
 * which the function begins, or as a bare name for native code. `line` is where V8 saw the innermost one.
 */
export type Run = [count: number, stack: string, line?: number];

export function cpuProfile(...runs: Run[]): CpuProfile {
  const nodes: Profiler.ProfileNode[] = [];
  const nodeFor = (frame: string) => {
    const [, functionName, file = '', line = '0'] = /^(.*?)(?: (\S+):(\d+))?$/.exec(frame)!;
    const url = file === '' || file.startsWith('node:') ? file : `file:///app/${file}`;
    const callFrame = { functionName, url, scriptId: '0', lineNumber: Number(line) - 1, columnNumber: 0 };
    return nodes[nodes.push({ id: nodes.length + 1, callFrame }) - 1];
  };
  const byPath = new Map([['', nodeFor('(root)')]]);
  const samples = [1];
  for (const [count, stack, line] of runs) {
    let [path, node] = ['', nodes[0]];
    for (const frame of stack.split(' > ')) {
      path += `>${frame}`;
      if (!byPath.has(path)) (node.children ??= []).push(byPath.set(path, nodeFor(frame)).get(path)!.id);
      node = byPath.get(path)!;
    }
    if (line !== undefined) (node.positionTicks ??= []).push({ line, ticks: count });
    samples.push(...new Array<number>(count).fill(node.id));
  }
  return { nodes, startTime: 0, samples, timeDeltas: samples.map((_, index) => (index === 0 ? 0 : 1000)) };
}

/** A program in /app that consists of these files. */
export function program(files: Record<string, string | string[]>, entry = 'main.js') {
  const scripts = new Scripts(`/app/${entry}`, (path) => {
    const file = files[path.slice('/app/'.length)];
    return Array.isArray(file) ? file.join('\n') : file;
  });
  const tally = new Tally(scripts);
  function find(cpu: CpuProfile, rest: Partial<Slice> = {}) {
    const slice = { cpu, turns: [], stages: [], libraryCalls: [], ...rest };
    tally.add(slice);
    return toHotspots(tally.read(slice.turns), tally.samples, '/app');
  }
  return {
    scripts,
    find,
    site: (line: number, library?: string) => new Site(scripts.locate('/app/main.js', line - 1, 0), 'main', library),
    /** Each hotspot as `file:line function computing+waiting library`. */
    lines: (...args: Parameters<typeof find>) =>
      find(...args).hotspots.map(({ file, line, lastLine, function: name, computingMs, waitingMs, library = '' }) =>
        `${file}:${line}${lastLine ? `-${lastLine}` : ''} ${name} ${computingMs}+${waitingMs} ${library}`.trim(),
      ),
  };
}

/** A turn that began at this time, and was sure to be sampled unless `fields` says otherwise. */
export function turn(at: number, { site, ...fields }: Partial<Turn> & { site?: Site } = {}): Turn {
  const claim = site && { site, library: site.library, awaits: 1, endsRequest: false };
  return Object.assign(new Turn(at, 0), { weight: 1, claim, ended: fields.isUnclaimed ? undefined : claim }, fields);
}
