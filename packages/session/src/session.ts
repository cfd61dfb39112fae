import { formatTerm } from '@beamscope/term';
import { DEFAULT_RELEASE } from '@beamscope/vm';
import type {
  BreakpointOutcome,
  BreakpointSetting,
  Focus,
  InputFile,
  ModuleSource,
  NodeStatus,
  OpenedFiles,
  OpenedLink,
  Order,
  Outcome,
  PidText,
  Place,
  Problem,
  ProcessDetail,
  SessionApi,
  SessionOptions,
  SessionState,
  SessionUpdate,
  Setup,
  TermHandle,
  TermView,
} from './api.ts';
import { placePending, setBreakpoint } from './breakpoints.ts';
import { openFiles } from './files/open-files.ts';
import { needBeyond } from './files/release-needed.ts';
import type { SessionHost } from './host.ts';
import { decodeLink, encodeLink } from './link/codec.ts';
import type { Command, Link, World } from './link/format.ts';
import { Otp } from './otp.ts';
import { PrivateNode } from './private-node.ts';
import * as problems from './problems.ts';
import { Publisher } from './publisher.ts';
import { replayExactly } from './replay/exact.ts';
import { inputOfCommand, linkOf, restoreSetup, setupOfLink } from './replay/recording.ts';
import { repeatCommands } from './replay/repeat.ts';
import { Driver } from './run/driver.ts';
import { Run } from './run/run.ts';
import { Serial } from './serial.ts';
import { Inspector } from './views/inspector.ts';
import { sourceOf } from './views/source.ts';
import { EMPTY_RUN, stateOfRun } from './views/state.ts';

/** A run with all that belongs to it. A restart leaves the old one behind, with any commands that still wait. */
class Stage {
  readonly commands = new Serial();
  driver: Driver | undefined;
  inspector: Inspector | undefined;
  /** Until the run takes commands from the user. */
  preparation: NodeStatus | undefined = { kind: 'booting' };

  /** `setup` is what a restart keeps while the run is still being prepared. */
  constructor(public setup: Setup) {}
}

/** One debugging session: its files, its node and that node's past. */
export class Session implements SessionApi {
  private readonly otp: Otp;
  private readonly privateNode: PrivateNode;
  private readonly publisher: Publisher;
  private stage = new Stage({ files: [], breakpoints: [] });
  private runCount = 0;
  private release = DEFAULT_RELEASE;
  private options: SessionOptions = { strings: true };

  constructor(private readonly host: SessionHost) {
    this.publisher = new Publisher(host, {
      state: () => this.state(),
      outputAfter: (id) => this.stage.driver?.run.shells.outputAfter(id) ?? [],
    });
    this.otp = new Otp(host, () => this.publisher.request());
    this.privateNode = new PrivateNode(host, this.otp, () => this.release);
  }

  subscribe(listener: (update: SessionUpdate) => void): void {
    this.publisher.subscribe(listener);
  }

  start(setup = this.setup()): Promise<readonly Problem[]> {
    return this.replaceStage(setup, async (stage) => {
      const before = this.release;
      const wanted = setup.release ?? needBeyond(DEFAULT_RELEASE, setup.files)?.release ?? DEFAULT_RELEASE;
      const found = await this.boot(stage, await this.otp.nearestBuilt(wanted));
      if (this.release !== wanted) found.push(problems.releaseNotBuilt(wanted));
      return this.release < before ? [...found, ...this.tooNew(setup.files)] : found;
    });
  }

  setup(): Setup {
    const { driver, preparation, setup } = this.stage;
    return driver === undefined || preparation ? setup : driver.run.setup();
  }

  setOptions(options: SessionOptions): void {
    this.options = options;
    this.publisher.publish();
  }

  openFiles(files: readonly InputFile[]): Promise<OpenedFiles> {
    const { stage } = this;
    return this.command(async (earlier) => {
      const need = needBeyond(this.release, files);
      const release = await this.otp.nearestBuilt(need?.release ?? this.release);
      const isSwitching = release > this.release && stage === this.stage;
      const unrestored = isSwitching ? await this.switchRelease(stage, earlier, release) : [];
      const driver = stage.driver ?? earlier;
      const opened = await openFiles(files, driver, this.privateNode);
      const unplaced = await placePending(opened.modules, driver, this.privateNode);
      return {
        ...opened,
        switchedFor: isSwitching ? need?.file : undefined,
        problems: [...unrestored, ...this.tooNew(files), ...opened.problems, ...unplaced],
      };
    });
  }

  source(module: string): Outcome<ModuleSource> {
    const run = this.stage.driver?.run;
    return run ? sourceOf(run, module) : { kind: 'refused', problem: problems.nodeNotRunning };
  }

  async expectExpression(): Promise<void> {
    await this.privateNode.parse('ready');
  }

  setBreakpoint(breakpoint: BreakpointSetting): Promise<BreakpointOutcome> {
    return this.command((driver) => setBreakpoint(breakpoint, driver, this.privateNode));
  }

  deleteBreakpoint({ module, line }: Place): Promise<void> {
    return this.give(() => ({ kind: 'deleteBreakpoint', module, line }));
  }

  startShell(): Promise<number> {
    return this.command(async (driver) => {
      await driver.give(() => ({ command: { kind: 'startShell' } }));
      return driver.run.shells.all().length;
    });
  }

  sendToShell(shell: number, text: string): Promise<void> {
    return this.give((run) => ({ kind: 'input', shell, text, awaited: run.shells.find(shell)?.reading !== undefined }));
  }

  async interrupt(shell: number): Promise<void> {
    // It does not wait behind other commands, which may be compiling.
    const { driver, preparation } = this.stage;
    if (preparation === undefined) await driver?.give(() => ({ command: { kind: 'interrupt', shell } }));
    this.publisher.publish();
  }

  order(pid: PidText, order: Order): Promise<void> {
    return this.give((run) => {
      const target = run.targetOf(pid);
      return target && { kind: 'order', ...target, order };
    });
  }

  continueAll(): Promise<void> {
    return this.give(() => ({ kind: 'continueAll' }));
  }

  kill(pid: PidText): Promise<void> {
    return this.give((run) => {
      const target = run.targetOf(pid);
      return target && { kind: 'kill', ...target };
    });
  }

  evaluate(pid: PidText, level: number, text: string): Promise<Problem | undefined> {
    return this.command(async (driver) => {
      const parsed = await this.privateNode.parse(text);
      if (parsed.kind === 'error') return problems.unparsable('expression', text, parsed.message);
      const refusal = await driver.give((run) => {
        const target = run.targetOf(pid);
        return target && { command: { kind: 'evaluate', ...target, level, text }, expressions: parsed.value };
      });
      return refusal && (refusal.kind === 'refused' ? refusal.problem : problems.notStopped(pid));
    });
  }

  releaseClock(released: boolean): Promise<void> {
    return this.give(() => ({ kind: 'releaseClock', released }));
  }

  inspect(pid: PidText, level?: number): ProcessDetail | undefined {
    return this.stage.inspector?.inspect(pid, level, this.options);
  }

  children(handle: TermHandle): readonly TermView[] | undefined {
    return this.stage.inspector?.terms.children(handle);
  }

  termSource(handle: TermHandle): string | undefined {
    return this.stage.inspector?.terms.source(handle);
  }

  longPreview(handle: TermHandle): string | undefined {
    return this.stage.inspector?.terms.longPreview(handle);
  }

  share(focus: Focus): Promise<Outcome<string>> {
    return this.command(async (driver) => {
      // A link ends between two slices.
      await driver.runWhile(() => false);
      const fragment = encodeLink(linkOf(driver.run, this.options, focus));
      return fragment === undefined
        ? { kind: 'refused', problem: problems.tooLargeToShare }
        : { kind: 'done', value: fragment };
    });
  }

  checkLink(fragment: string): Problem | undefined {
    const decoded = decodeLink(fragment);
    return decoded.kind === 'link' ? undefined : problems.refusedLink(decoded);
  }

  async openLink(fragment: string): Promise<Outcome<OpenedLink>> {
    const decoded = decodeLink(fragment);
    if (decoded.kind !== 'link') return { kind: 'refused', problem: problems.refusedLink(decoded) };
    const { link } = decoded;
    this.options = link.options;
    return this.replaceStage(setupOfLink(link), async (stage) => {
      const release = await this.otp.nearestBuilt(link.world.release);
      const outcome = await this.replay(link, release, stage);
      const problem =
        release === link.world.release ? outcome.problem : problems.linkOnOtherRelease(link.world.release, release);
      if (stage !== this.stage) return { kind: 'refused', problem: problems.replayCancelled };
      const pid = stage.driver?.run.ancestry.pidOf(link.focus.process ?? '');
      return {
        kind: 'done',
        value: { ...outcome, problem, focus: { module: link.focus.module, process: pid && formatTerm(pid) } },
      };
    });
  }

  private async replay(link: Link, release: number, stage: Stage): Promise<Omit<OpenedLink, 'focus'>> {
    const attempt = async () => ({
      link,
      driver: await this.newRun(stage, { ...link.world, release }),
      inputOf: (command: Command) => inputOfCommand(command, link, this.privateNode),
      onProgress: (done: number, total: number) => {
        stage.preparation = { kind: 'replaying', done, total };
      },
    });
    if (await replayExactly(await attempt())) return { replay: 'exact', problem: undefined };
    const second = await attempt();
    const repetition = await repeatCommands(second);
    if (repetition.kind === 'arrived') return { replay: 'repeated', problem: problems.commandsRepeated };
    if (repetition.kind === 'endedElsewhere') return { replay: 'partial', problem: problems.endedElsewhere };
    await restoreSetup(stage.setup, second.driver, this.privateNode);
    return { replay: 'partial', problem: problems.repeatedInPart(repetition.given, link.commands.length) };
  }

  /** Boots a fresh node, and gives it the stage's setup. */
  private async boot(stage: Stage, release: number): Promise<Problem[]> {
    const driver = await this.newRun(stage, { release, ...this.host.newWorld() });
    await driver.runWhile(() => !driver.run.isBooted || driver.run.isBusy);
    return restoreSetup(stage.setup, driver, this.privateNode);
  }

  /** Unlike a restart it keeps the stage, so the commands that wait go to the new node. */
  private async switchRelease(stage: Stage, earlier: Driver, release: number): Promise<Problem[]> {
    stage.setup = { ...earlier.run.setup(), release };
    stage.preparation = { kind: 'booting' };
    earlier.end();
    this.publisher.publish();
    const found = await this.boot(stage, release);
    stage.preparation = undefined;
    stage.driver?.goLive();
    return found;
  }

  private tooNew(files: readonly InputFile[]): Problem[] {
    const need = needBeyond(this.release, files);
    const isBuilt = this.otp.releases().some(({ number, lack }) => number === need?.release && !lack);
    return need ? [problems.tooNewForRelease(need, this.release, isBuilt)] : [];
  }

  /** Commands that come while `prepare` is at work wait for it. */
  private replaceStage<Result>(setup: Setup, prepare: (stage: Stage) => Promise<Result>): Promise<Result> {
    this.stage.driver?.end();
    const stage = new Stage(setup);
    this.stage = stage;
    return stage.commands.run(async () => {
      const result = await prepare(stage);
      stage.preparation = undefined;
      stage.driver?.goLive();
      this.publisher.publish();
      return result;
    });
  }

  private async newRun(stage: Stage, world: World): Promise<Driver> {
    const run = new Run(await this.otp.packs(world.release), world, this.host.sliceLength);
    const driver = new Driver(run, this.host, this.otp, () => this.publisher.request());
    stage.driver = driver;
    stage.inspector = new Inspector(run);
    if (stage === this.stage) {
      this.runCount++;
      this.release = world.release;
    } else driver.end();
    this.publisher.publish();
    return driver;
  }

  /** The listener has seen what a command did by the time that it is answered. */
  private command<Result>(task: (driver: Driver) => Promise<Result>): Promise<Result> {
    const { stage } = this;
    return stage.commands.run(async () => {
      if (stage.driver === undefined) throw new Error('The session has not been started');
      const result = await task(stage.driver);
      this.publisher.publish();
      return result;
    });
  }

  private give(makeCommand: (run: Run) => Command | undefined): Promise<void> {
    return this.command(async (driver) => {
      await driver.give((run) => {
        const command = makeCommand(run);
        return command && { command };
      });
    });
  }

  private state(): SessionState {
    const { driver } = this.stage;
    const ofRun = driver ? stateOfRun(driver.run) : EMPTY_RUN;
    return {
      run: this.runCount,
      release: this.release,
      releases: this.otp.releases(),
      node: this.nodeStatus(),
      options: this.options,
      ...ofRun,
    };
  }

  private nodeStatus(): NodeStatus {
    const { driver, preparation } = this.stage;
    const problem = driver?.fault ?? this.otp.problem;
    if (problem) return { kind: 'failed', problem };
    if (driver === undefined || preparation) return preparation ?? { kind: 'booting' };
    const { isHalted, isFrozen, isBusy } = driver.run;
    return { kind: isHalted ? 'halted' : isFrozen ? 'downloading' : isBusy ? 'busy' : 'idle' };
  }
}
