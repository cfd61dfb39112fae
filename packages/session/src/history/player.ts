import type { Lookout } from '@beamscope/debugger';
import type { SessionHost } from '../host.ts';
import { compareMoments, type Moment } from '../run/journal.ts';
import type { Run } from '../run/run.ts';
import type { Checkpoints } from './checkpoints.ts';

/** A short journey is over before the page hears of it. */
const FIRST_BURST_MILLISECONDS = 120;
const BURST_MILLISECONDS = 30;
const STRETCH_MILLISECONDS = 5;

/** On the way to a probe, checkpoints are left this many probes before it, since the next step back is usually short. */
const LEAD_INS = [100_000, 10_000, 500];

/** Ends a journey early: the user has cancelled it, or the past has not come out as it was. */
export class Abandoned extends Error {
  constructor(readonly why: 'cancelled' | 'diverged') {
    super(`The replay was ${why}`);
  }
}

export interface Watch {
  readonly lookout?: Lookout;
  /** Called when the lookout has frozen the node. `true`, as without it, ends the playing there. */
  endsAtProbe?(): boolean;
  /** Asked between slices. */
  isOver?(): boolean;
}

/** Plays the past of a run again, for one journey. The worker goes on answering meanwhile. */
export class Player {
  isCancelled = false;
  private burstEnd: number;

  constructor(
    readonly run: Run,
    readonly present: Moment,
    private readonly checkpoints: Checkpoints,
    private readonly host: SessionHost,
    private readonly onPause: () => void,
  ) {
    this.burstEnd = host.now() + FIRST_BURST_MILLISECONDS;
  }

  /** Goes to the latest checkpoint that passes the test. Tells whether there was one. */
  rewind(isEarlyEnough: (moment: Moment) => boolean): boolean {
    return this.checkpoints.restoreLatest(isEarlyEnough) !== undefined;
  }

  rewindToStart(): void {
    this.rewind((moment) => moment === this.checkpoints.first?.moment);
  }

  async goTo(target: Moment): Promise<void> {
    if (this.rewind((moment) => compareMoments(moment, target) <= 0)) await this.play(target);
    else this.rewindToStart();
  }

  /** To the end of that many slices. */
  async goToSlice(slices: number): Promise<void> {
    if (!this.rewind((moment) => moment.slices < slices)) return this.rewindToStart();
    await this.play(this.present, { isOver: () => this.run.journal.slices >= slices });
  }

  /** Leaves the node frozen there. A probe that an evaluation passed gives way to the next one. */
  async goToProbe(probe: number): Promise<boolean> {
    if (!this.rewind(({ probes }) => probes < probe)) return false;
    for (const distance of LEAD_INS) {
      if (probe - this.run.moment.probes > 2 * distance && (await this.playToProbe(probe - distance)))
        this.checkpoints.take();
    }
    return this.run.moment.probes >= probe || this.playToProbe(probe);
  }

  /** Plays on from where the node is. Tells whether it was the watch that ended it. */
  async play(until: Moment, watch: Watch = {}): Promise<boolean> {
    let stretchStart = this.host.now();
    let ahead = this.checkpoints.after(this.run.moment);
    for (;;) {
      const { moment } = this.run;
      const toAhead = ahead ? compareMoments(ahead.moment, moment) : 1;
      if (toAhead === 0 && ahead?.digest !== this.run.journal.digest) throw new Abandoned('diverged');
      if (toAhead <= 0) ahead = this.checkpoints.after(moment);
      const distance = compareMoments(until, moment);
      if (distance < 0) throw new Abandoned('diverged');
      if (watch.isOver?.()) return true;
      if (distance === 0) return false;
      if (this.step(until, watch.lookout) && (watch.endsAtProbe?.() ?? true)) return true;
      const now = this.host.now();
      if (now < stretchStart + STRETCH_MILLISECONDS) continue;
      this.checkpoints.afterWork(now - stretchStart);
      await this.breathe();
      stretchStart = this.host.now();
    }
  }

  async breathe(): Promise<void> {
    if (this.host.now() > this.burstEnd) {
      this.onPause();
      await this.host.sleep(0);
      this.burstEnd = this.host.now() + BURST_MILLISECONDS;
    }
    if (this.isCancelled) throw new Abandoned('cancelled');
  }

  private playToProbe(probe: number): Promise<boolean> {
    return this.play(this.present, { lookout: { after: probe - 1, freezesAt: () => true } });
  }

  /** Applies the next entry of the journal, or runs a slice. Tells whether the lookout has frozen it. */
  private step(until: Moment, lookout: Lookout | undefined): boolean {
    const { run } = this;
    const { slices, probes } = run.moment;
    const entry = run.journal.next;
    if (entry?.at.slices === slices && entry.at.probes === probes) {
      if (!run.repeat(entry)) throw new Abandoned('diverged');
      return false;
    }
    const next = entry && compareMoments(entry.at, until) < 0 ? entry.at : until;
    let hasFrozen = false;
    if (next.slices > slices) {
      run.advance(lookout);
      hasFrozen = run.isAtProbe;
    } else {
      run.advance({
        after: Math.min(lookout?.after ?? next.probes, next.probes - 1),
        freezesAt(probe, site, level, debugged) {
          const isSeen =
            lookout && probe > lookout.after && (lookout.process ?? debugged.pid.number) === debugged.pid.number;
          hasFrozen = isSeen ? lookout.freezesAt(probe, site, level, debugged) : false;
          return hasFrozen || probe >= next.probes;
        },
      });
    }
    // The first time round it had every pack that it asked for.
    if (run.isFrozen) throw new Abandoned('diverged');
    return hasFrozen;
  }
}
