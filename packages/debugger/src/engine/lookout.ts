import type { DebugSite } from '../compile/sites.ts';
import type { DebuggedProcess } from './debugged-process.ts';
import type { SavedFrame } from './frames.ts';

/** Watches the probes of a run that is played again. Unless it stops a process, the run cannot tell. */
export interface Lookout {
  /** Generated code calls this at every probe, so it must be cheap. `true` asks for a closer look. */
  notices(debugged: DebuggedProcess, site: DebugSite, level: number): boolean;
  /** The stack is flat now. `true` stops the process at this probe. */
  stopsAt(debugged: DebuggedProcess, frame: SavedFrame): boolean;
}

/** Like the machine's registers, this is set only while slices run, and is no state of a run. */
class Post {
  lookout: Lookout | undefined = undefined;
  /** Whether the probe that is unwinding does so for the lookout. */
  private hasNoticed = false;

  notices(debugged: DebuggedProcess, site: DebugSite, level: number): boolean {
    this.hasNoticed = !debugged.isEvaluating && (this.lookout as Lookout).notices(debugged, site, level);
    return this.hasNoticed;
  }

  stopsAt(debugged: DebuggedProcess, frame: SavedFrame): boolean {
    if (!this.hasNoticed) return false;
    this.hasNoticed = false;
    return (this.lookout as Lookout).stopsAt(debugged, frame);
  }
}

export const post = new Post();

export function withLookout<Result>(lookout: Lookout | undefined, runSlices: () => Result): Result {
  const before = post.lookout;
  post.lookout = lookout;
  try {
    return runSlices();
  } finally {
    post.lookout = before;
  }
}
