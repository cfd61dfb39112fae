import type { Breakpoint } from '@beamscope/debugger';
import { formatTerm, type Pid } from '@beamscope/term';
import type { Problem, SessionState, Setup, TravelView } from '../api.ts';
import type { SessionHost } from '../host.ts';
import { type Recording, recordingOf } from '../replay/recording.ts';
import { MILLISECOND } from '../run/clock.ts';
import type { Driver } from '../run/driver.ts';
import { compareMoments, type Moment } from '../run/journal.ts';
import type { Run } from '../run/run.ts';
import { stateOfRun } from '../views/state.ts';
import { positionOf } from './axis.ts';
import { Abandoned, Player } from './player.ts';
import * as problems from './problems.ts';
import { stopHereCommand } from './stop-here.ts';

/** What the session still needs of the present while the node is in its past. */
export interface Present {
  readonly moment: Moment;
  readonly time: number;
  readonly reductions: number;
  readonly setup: Setup;
  readonly recording: Recording;
  readonly breakpoints: readonly Breakpoint[];
  /** What says where to stop is shown as it is in the present. */
  readonly views: Pick<SessionState, 'breakpoints' | 'catchpoints' | 'settings'>;
}

/** Where a journey ends. `here` is wherever its player has left the node, and `back` is where it began. */
export interface Ending {
  readonly at: 'here' | 'present' | 'back';
  /** The process to show, unless the node is frozen at a probe of one. */
  readonly pid?: Pid;
  readonly remark?: Problem;
}

/**
 * Moves a run through its own past. The node really is in its earlier state then. At a probe the
 * process is also stopped, so that it looks as at any other stop, and the next journey undoes that.
 */
export class Travel {
  /** Set while the node is anywhere else. */
  present: Present | undefined;
  /** The moment in view, in the past. */
  moment: Moment | undefined;
  /** Rises whenever the node has gone back, since its output is then shorter. */
  rewindCount = 0;
  private arrival: TravelView['arrival'] = { count: 0, process: undefined };
  private hasDiverged = false;
  private journey: { readonly title: string; readonly player: Player } | undefined;
  private readonly run: Run;

  constructor(
    private readonly driver: Driver,
    private readonly host: SessionHost,
    private readonly onProgress: () => void,
  ) {
    this.run = driver.run;
  }

  get isMoving(): boolean {
    return this.journey !== undefined;
  }

  view(): Omit<TravelView, 'isAsking'> {
    const { present, moment, journey, arrival, run } = this;
    const millisecondsAgo = Math.round(((present?.time ?? 0) - run.clock.now()) / MILLISECOND);
    return {
      past: moment && { position: positionOf(moment, this.stations()), millisecondsAgo },
      arrival,
      hasDiverged: this.hasDiverged,
      journey: journey && { title: journey.title, position: positionOf(run.moment, this.stations()) },
    };
  }

  stations(): Moment[] {
    const end = this.present?.moment ?? this.run.moment;
    return this.run.timeline.stations(this.driver.checkpoints.first?.moment ?? end, end);
  }

  cancel(): void {
    if (this.journey) this.journey.player.isCancelled = true;
  }

  /** `task` starts with the node as the user sees it, and must rewind it before it plays. */
  async go(title: string, task: (player: Player, present: Present) => Promise<Ending>): Promise<Problem | undefined> {
    const { driver, run } = this;
    if (this.present === undefined) await driver.pause();
    if (!driver.isUsable || driver.checkpoints.first === undefined) return problems.noPast;
    const present = this.present ?? this.leavePresent();
    const framesBefore = new Map(this.followed().map((pid) => [pid.number, run.stops.framesToKeep(pid)]));
    const newPlayer = () => {
      this.journey = { title, player: new Player(run, present.moment, driver.checkpoints, this.host, this.onProgress) };
      return this.journey.player;
    };
    try {
      let ending = await task(newPlayer(), present).catch(endingOf);
      if (ending.at === 'back' && this.moment) {
        const returned = await newPlayer()
          .goTo(this.moment)
          .then(() => ending, endingOf);
        if (returned !== ending) ending = { ...returned, at: 'present' };
      }
      const isPresent =
        ending.at === 'back' ? this.moment === undefined : ending.at === 'present' || this.isAtPresentStop(present);
      const pid = (ending.at === 'here' && run.isAtProbe ? run.cluster.running?.pid : undefined) ?? ending.pid;
      if (isPresent) this.restorePresent();
      else this.stayHere(framesBefore.get(pid?.number ?? -1));
      if (ending.at !== 'back') this.arrival = { count: this.arrival.count + 1, process: pid && formatTerm(pid) };
      this.hasDiverged = ending.remark === problems.pastDiverged;
      return ending.remark;
    } catch (error) {
      this.restorePresent();
      throw error;
    } finally {
      this.journey = undefined;
      if (this.present === undefined) driver.goLive();
    }
  }

  returnToPresent(): void {
    if (this.present === undefined) return;
    this.restorePresent();
    this.arrival = { ...this.arrival, count: this.arrival.count + 1 };
    this.driver.goLive();
  }

  /** Changes the present in a way that the past cannot feel, such as a new breakpoint, and comes back. */
  async inPresent<Result>(change: () => Result): Promise<Result> {
    const { moment } = this;
    this.driver.checkpoints.restorePresent();
    this.run.isFirstTime = true;
    const result = change();
    this.leavePresent();
    this.moment = moment;
    await this.go('Going back', async () => ({ at: 'back' }));
    return result;
  }

  /** The moment in view becomes the present. */
  startNewFuture(): void {
    const { run, moment, driver } = this;
    if (moment === undefined) return;
    driver.checkpoints.restoreLatest((other) => compareMoments(other, moment) <= 0);
    driver.dropFuture();
    this.present = undefined;
    this.moment = undefined;
    this.rewindCount++;
    run.isFirstTime = true;
    if (run.isAtProbe) {
      run.apply({ command: stopHereCommand(run) }, 0);
      run.advance();
    }
    driver.goLive();
  }

  /** The processes whose bindings the user may have in view. */
  private followed(): Pid[] {
    const pids = [this.arrival.process && this.run.pidOf(this.arrival.process), this.run.timeline.lastStopped];
    return pids.filter((pid) => pid !== undefined && pid !== '');
  }

  private leavePresent(): Present {
    const { run } = this;
    const { moment } = this.driver.checkpoints.take();
    const { breakpoints, catchpoints, settings } = stateOfRun(run);
    this.present = {
      moment,
      time: run.clock.now(),
      reductions: run.reductions,
      setup: run.setup(),
      recording: recordingOf(run),
      breakpoints: run.engine.breakpoints.all(),
      views: { breakpoints, catchpoints, settings },
    };
    run.isFirstTime = false;
    return this.present;
  }

  private restorePresent(): void {
    this.driver.checkpoints.restorePresent();
    this.run.isFirstTime = true;
    this.present = undefined;
    this.moment = undefined;
    this.rewindCount++;
  }

  private isAtPresentStop(present: Present): boolean {
    const { run } = this;
    const process = run.isAtProbe ? run.cluster.running : undefined;
    if (process === undefined) return compareMoments(run.moment, present.moment) === 0;
    return run.timeline.isStillStoppedAt(process.pid, run.moment.probes);
  }

  private stayHere(framesBefore: ReturnType<Run['stops']['framesToKeep']> | undefined): void {
    const { run } = this;
    this.moment = this.driver.checkpoints.take().moment;
    this.rewindCount++;
    const process = run.isAtProbe ? run.cluster.running : undefined;
    if (process === undefined) return;
    run.stopHere();
    run.advance();
    run.stops.compareWith(process.pid, framesBefore ?? []);
  }
}

function endingOf(error: unknown): Ending {
  if (!(error instanceof Abandoned)) throw error;
  return error.why === 'cancelled'
    ? { at: 'back', remark: problems.journeyCancelled }
    : { at: 'present', remark: problems.pastDiverged };
}
