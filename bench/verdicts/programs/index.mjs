// A program is { name, stages, make }. `stages` are the parts whose cost the experiments scale, and `make(kit)` builds
// it. `segment` says between which monitors its unmeasured work is, where the verdict should name that.
import promises from './promises.mjs';
import services from './services.mjs';
import streams from './streams.mjs';

const inSet = (set, programs) => programs.map((program) => ({ ...program, set }));

export const PROGRAMS = inSet('development', [...promises, ...streams, ...services]);
