// Records as startProfile() does, but gives the figures that the verdict goes by, which no public function does.
import { attachTracer } from '../../.build/modules/profile/recording/attach-tracer.js';
import { openEventLoop } from '../../.build/modules/profile/recording/path/event-loop.js';
import { Recorder } from '../../.build/modules/profile/recording/recorder.js';
import { StageTrace } from '../../.build/modules/profile/recording/stage-trace.js';
import { toFigures } from '../../.build/modules/profile/to-figures.js';
import { tableOf } from '../../.build/modules/registry/tracker-registry.js';

export function recordFigures() {
  const table = tableOf(undefined);
  const recorder = new Recorder(table.timeline, openEventLoop(), undefined);
  const detach = attachTracer(table, { follow: (source) => new StageTrace(recorder, source) });
  return { stop: () => (detach(), toFigures(recorder.stop())) };
}
