import { Atom, formatAtom, formatTerm, type Term } from '@beamscope/term';
import type { ExplorationView, ScheduleOutcome, Setup } from '../api.ts';
import type { Command } from '../link/format.ts';
import { isOrderly } from '../observing/restarts.ts';
import type { PrivateNode } from '../private-node.ts';
import { type Recording, recordingOf, restoreSetup } from '../replay/recording.ts';
import { MILLISECOND } from '../run/clock.ts';
import type { Driver } from '../run/driver.ts';
import { compareMoments, type Moment } from '../run/journal.ts';
import { withoutIdentifiers } from './stop-here.ts';

/** The patience for one try. */
const MOST_REDUCTIONS = 30_000_000;
const MOST_MILLISECONDS = 3_600_000;
const TEXT_LENGTH = 600;
const REASON_LENGTH = 200;

type Finding = Pick<ScheduleOutcome, 'kind' | 'text'>;

/** Runs one shell command again and again on nodes of its own, each time from the same checkpoint. */
export class Exploration {
  isRunning = true;
  private tried = 0;
  private readonly outcomes = new Map<string, ScheduleOutcome>();
  private start: Moment | undefined;
  /** The reasons of the debugged processes that have crashed in this try. */
  private crashes: Term[] = [];

  constructor(
    private readonly driver: Driver,
    private readonly expression: string,
    private readonly total: number,
  ) {
    const { engine } = driver.run;
    engine.subscribe((event) => {
      const reason =
        event.kind === 'status' && event.status === 'exit' ? engine.process(event.pid)?.exitReason : undefined;
      if (reason !== undefined && !isOrderly(reason)) this.crashes.push(reason);
    });
  }

  view(): ExplorationView {
    const { expression, tried, total, isRunning } = this;
    const outcomes = [...this.outcomes.values()].sort((left, right) => right.count - left.count);
    return { expression, tried, total, isRunning, outcomes };
  }

  async explore(setup: Setup, privateNode: PrivateNode): Promise<void> {
    const { driver } = this;
    await driver.runWhile(() => !driver.run.isBooted || driver.run.isBusy);
    await restoreSetup(setup, driver, privateNode);
    await this.preload();
    for (let seed = 1; seed <= this.total && this.isRunning; seed++) {
      const finding = await this.attempt(seed, () => this.isRunning);
      if (!this.isRunning || !driver.isUsable) break;
      const key = `${finding.kind} ${finding.text}`;
      const earlier = this.outcomes.get(key);
      this.outcomes.set(key, { ...finding, seed: earlier?.seed ?? seed, count: (earlier?.count ?? 0) + 1 });
      this.tried++;
    }
    this.isRunning = false;
  }

  async record(seed: number): Promise<Recording> {
    await this.attempt(seed, () => true);
    return recordingOf(this.driver.run);
  }

  /** A trial run shows which modules it needs. Loading them in every try would take most of the time. */
  private async preload(): Promise<void> {
    const loaded = () => this.driver.run.cluster.booted.map(({ code }) => code.all().map(({ name }) => name.name));
    await this.markStart();
    const before = loaded();
    await this.attempt(undefined, () => this.isRunning);
    const modules = [
      ...new Set(before.flatMap((names, at) => loaded()[at]?.filter((name) => !names.includes(name)) ?? [])),
    ];
    this.rewind();
    await this.give({ kind: 'preload', modules });
    await this.markStart();
  }

  private async markStart(): Promise<void> {
    const { driver } = this;
    const limit = driver.run.reductions + MOST_REDUCTIONS;
    await driver.runWhile(() => driver.run.isBusy && driver.run.reductions < limit);
    this.start = driver.checkpoints.take().moment;
  }

  private rewind(): void {
    const { start } = this;
    if (start === undefined) return;
    this.driver.checkpoints.restoreLatest((moment) => compareMoments(moment, start) <= 0);
    this.driver.dropFuture();
    this.crashes = [];
  }

  private async attempt(seed: number | undefined, goesOn: () => boolean): Promise<Finding> {
    const { driver } = this;
    const { run } = driver;
    this.rewind();
    const { pieceCount } = run.shells;
    const spawnCount = run.sandbox.group.spawnCount.value;
    const [reductions, time] = [run.reductions + MOST_REDUCTIONS, run.clock.now() + MOST_MILLISECONDS * MILLISECOND];
    if (seed !== undefined) await this.give({ kind: 'varySchedule', seed });
    await this.give({ kind: 'input', shell: 1, text: this.expression, awaited: true });
    const isAnswered = () => run.shells.find(1)?.reading === 'command' && run.shells.find(1)?.typedAhead.length === 0;
    const isPatient = () => run.reductions < reductions && (run.wakesAt ?? time) < time;
    const isStuck = () => !run.isBusy && !this.hasOwnTimer(spawnCount);
    await driver.runWhile(() => goesOn() && !isAnswered() && isPatient() && !isStuck());
    if (isAnswered()) return this.answer(pieceCount);
    if (run.isHalted) return { kind: 'crash', text: 'The node halted' };
    if (run.isBusy)
      return { kind: 'endless', text: `Still running after ${MOST_REDUCTIONS.toLocaleString('en')} reductions` };
    return { kind: isStuck() ? 'deadlock' : 'endless', text: this.withCrashes(this.waitingPlaces()) };
  }

  /** OTP's own processes have timers that go on for ever, and help no program. */
  private hasOwnTimer(firstOwnPid: number): boolean {
    const { cluster, shells } = this.driver.run;
    const evaluator = shells.find(1)?.evaluator?.number;
    const timers = cluster.members.flatMap(({ node }) =>
      node.timers.pending().map(({ receiver }) => ({ node, receiver })),
    );
    return timers.some(({ node, receiver }) => {
      const pid =
        receiver instanceof Atom
          ? node.processes.whereis(receiver)?.pid
          : 'owner' in receiver
            ? receiver.owner
            : receiver.pid;
      return pid !== undefined && (pid.number >= firstOwnPid || pid.number === evaluator);
    });
  }

  private answer(pieceCount: number): Finding {
    const printed = this.driver.run.shells.outputAfter(pieceCount).filter(({ shell }) => shell === 1);
    const errors = printed.filter(({ kind }) => kind === 'error').map(({ text }) => text);
    if (errors.length > 0) return { kind: 'crash', text: tidy(errors.join('')) };
    const value = tidy(printed.findLast(({ kind, text }) => kind === 'text' && text.trim() !== '')?.text ?? '');
    return { kind: this.crashes.length > 0 ? 'crash' : 'value', text: this.withCrashes(value) };
  }

  private withCrashes(text: string): string {
    const reasons = this.crashes.map((reason) => tidy(formatTerm(reason, { strings: true, maxLength: REASON_LENGTH })));
    return [text, ...[...new Set(reasons)].sort().map((reason) => `A process crashed: ${reason}`)].join('\n');
  }

  private waitingPlaces(): string {
    const places = this.driver.run.engine
      .processes()
      .flatMap(({ status, place }) =>
        status === 'waiting' && place ? [`${formatAtom(place.module)}, line ${place.line}`] : [],
      );
    return places.length === 0
      ? 'The command waits outside debugged code'
      : `Waiting in ${[...new Set(places)].sort().join('; ')}`;
  }

  private async give(command: Command): Promise<void> {
    await this.driver.give(() => ({ command }));
  }
}

const tidy = (text: string): string => withoutIdentifiers(text.trim()).slice(0, TEXT_LENGTH);
