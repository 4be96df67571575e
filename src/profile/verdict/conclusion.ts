import type { Profile } from '../profile.js';

/** The part of a profile that concludes. */
export type Conclusion = Pick<Profile, 'bottleneck' | 'verdict'>;
