// Earlier releases, built from the repository's history.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ROOT } from './child';

/** The commits, the oldest first. */
export const RELEASES = ['c1bbf423791f0b18e3fc8bbf48b5b5c38e7182d5', 'f82bcef93fee51ece64f7810014e163b723c21b6'];

/** Bundles a release's root and profile entries into one CommonJS file in a folder, and gives its path. */
function build(commit: string, folder: string) {
  const archive = execFileSync('git', ['archive', commit, 'src', 'tsconfig.json'], { cwd: ROOT, maxBuffer: 2 ** 26 });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  const outfile = join(folder, 'index.cjs');
  buildSync({
    stdin: { contents: "export * from './src/index'; export * from './src/profile/index';", resolveDir: folder },
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'es2022',
    logLevel: 'error',
  });
  return outfile;
}

/** Declares some tests for each release. Where git lacks the commit, it says so and skips them. */
export function describeEachRelease(title: string, declare: (release: { entry: string }) => void, commits = RELEASES) {
  for (const commit of commits) {
    const inHistory = spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: ROOT }).status === 0;
    if (!inHistory) {
      process.stderr.write(
        `Some tests are skipped, because git cannot find the release ${commit} here. ` +
          'They need a clone with its history: in a shallow one, run `git fetch --unshallow`.\n',
      );
    }
    (inHistory ? describe : describe.skip)(`${title} ${commit.slice(0, 7)}`, () => {
      const release = { entry: '' };
      let folder: string;
      beforeAll(() => {
        mkdirSync(join(ROOT, '.build'), { recursive: true });
        folder = mkdtempSync(join(ROOT, '.build', 'release-'));
        release.entry = build(commit, folder);
      });
      afterAll(() => rmSync(folder, { recursive: true, force: true }));
      declare(release);
    });
  }
}
