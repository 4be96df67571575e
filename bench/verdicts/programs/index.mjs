// A program is { name, stages, make }. `stages` are the parts whose cost the experiments scale, and `make(kit)` builds
// it. `segment` says between which monitors its unmeasured work is, where the verdict should name that.
const FILES = {
  development: ['promises', 'coordination', 'streams', 'services'],
  'held-out': ['held-out/jobs', 'held-out/flows', 'held-out/servers'],
};

export const programsIn = async (file) => (await import(`./${file}.mjs`)).default;

export async function allPrograms() {
  const programs = [];
  for (const [set, files] of Object.entries(FILES)) {
    for (const file of files) programs.push(...(await programsIn(file)).map((each) => ({ ...each, set, file })));
  }
  return programs;
}
