import { DEFAULT_RELEASE } from '@beamscope/vm';
import type {
  InputFile,
  NodeStatus,
  Problem,
  SessionOptions,
  SessionState,
  SessionUpdate,
  Setup,
  StateApi,
} from './api.ts';
import { needBeyond } from './files/release-needed.ts';
import { Workshop } from './files/workshop.ts';
import type { Exploration } from './history/exploration.ts';
import type { SessionHost } from './host.ts';
import type { Command, World } from './link/format.ts';
import { Observer } from './observing/observer.ts';
import { Otp } from './otp.ts';
import { PrivateNode } from './private-node.ts';
import * as problems from './problems.ts';
import { Publisher } from './publisher.ts';
import { restoreSetup } from './replay/recording.ts';
import { Driver } from './run/driver.ts';
import { Run } from './run/run.ts';
import { Serial } from './serial.ts';
import { realNodeViews } from './views/cluster.ts';
import { Inspector } from './views/inspector.ts';
import { EMPTY_RUN, stateOfRun } from './views/state.ts';

const NO_TRAVEL = {
  past: undefined,
  hasDiverged: false,
  journey: undefined,
  arrival: { count: 0, process: undefined },
};

/** A run with all that belongs to it. A restart leaves the old one behind, with any commands that still wait. */
export class Stage {
  readonly commands = new Serial();
  driver: Driver | undefined;
  inspector: Inspector | undefined;
  /** The processes that the page has windows for. */
  followed: readonly string[] = [];
  /** Until the run takes commands from the user. */
  preparation: NodeStatus | undefined = { kind: 'booting' };

  /** `setup` is what a restart keeps while the run is still being prepared. */
  constructor(public setup: Setup) {}
}

/** One debugging session: its files, its nodes and their past. The page reaches it through services/. */
export class Session implements StateApi {
  readonly otp: Otp;
  readonly privateNode: PrivateNode;
  readonly publisher: Publisher;
  readonly workshop: Workshop;
  readonly observer = new Observer(this);
  stage = new Stage({ files: [], breakpoints: [] });
  exploration: Exploration | undefined;
  private runCount = 0;
  private isFromLink = false;
  private ofRun = EMPTY_RUN;
  isUntrusted = false;
  release = DEFAULT_RELEASE;
  options: SessionOptions = { strings: true };

  constructor(readonly host: SessionHost) {
    this.publisher = new Publisher(host, {
      state: () => this.state(),
      outputAfter: (id) =>
        this.stage.driver?.travel.isMoving ? [] : (this.stage.driver?.run.shells.outputAfter(id) ?? []),
      transcript: () => `${this.runCount} ${this.stage.driver?.travel.rewindCount}`,
    });
    this.otp = new Otp(host, () => this.publisher.request());
    this.privateNode = new PrivateNode(host, this.otp, () => this.release);
    this.workshop = new Workshop(this.privateNode, () => this.publisher.request());
  }

  subscribe(listener: (update: SessionUpdate) => void): void {
    this.publisher.subscribe(listener);
  }

  start(setup = this.setup()): Promise<readonly Problem[]> {
    if (this.isFromLink && setup.files.length === 0) this.beginAnother({ isFromLink: false });
    this.isUntrusted = setup.isUntrusted ?? false;
    return this.replaceStage(setup, async (stage) => {
      const before = this.release;
      const wanted = setup.release ?? needBeyond(DEFAULT_RELEASE, setup.files)?.release ?? DEFAULT_RELEASE;
      const found = await this.boot(stage, await this.otp.nearestBuilt(wanted));
      if (this.release !== wanted) found.push(problems.releaseNotBuilt(wanted));
      return this.release < before ? [...found, ...this.tooNew(setup.files)] : found;
    });
  }

  /** A link's macros run on the private node, so that must not join it to the work before or after. */
  beginAnother({ isFromLink }: { isFromLink: boolean }): void {
    this.privateNode.discard();
    this.isFromLink = isFromLink;
  }

  setup(): Setup {
    const { driver, preparation, setup } = this.stage;
    const kept = driver === undefined || preparation ? setup : (driver.travel.present?.setup ?? driver.run.setup());
    return { ...kept, drafts: this.workshop.drafts(), isUntrusted: this.isUntrusted || undefined };
  }

  setOptions(options: SessionOptions): void {
    this.options = options;
    this.publisher.publish();
  }

  /** Boots a fresh node, and gives it the stage's setup. */
  private async boot(stage: Stage, release: number): Promise<Problem[]> {
    const driver = await this.newRun(stage, { release, ...this.host.newWorld() });
    await driver.runWhile(() => !driver.run.isBooted || driver.run.isBusy);
    return restoreSetup(stage.setup, driver, this.privateNode);
  }

  /** Unlike a restart it keeps the stage, so the commands that wait go to the new node. */
  async switchRelease(stage: Stage, earlier: Driver, release: number): Promise<Problem[]> {
    stage.setup = { ...earlier.run.setup(), release };
    stage.preparation = { kind: 'booting' };
    earlier.end();
    this.publisher.publish();
    const found = await this.boot(stage, release);
    stage.preparation = undefined;
    stage.driver?.goLive();
    return found;
  }

  tooNew(files: readonly InputFile[]): Problem[] {
    const need = needBeyond(this.release, files);
    const isBuilt = this.otp.releases().some(({ number, lack }) => number === need?.release && !lack);
    return need ? [problems.tooNewForRelease(need, this.release, isBuilt)] : [];
  }

  /** Commands that come while `prepare` is at work wait for it. */
  replaceStage<Result>(setup: Setup, prepare: (stage: Stage) => Promise<Result>): Promise<Result> {
    this.stage.driver?.end();
    this.workshop.restore(setup.drafts ?? []);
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

  async newRun(stage: Stage, world: World): Promise<Driver> {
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
  command<Result>(task: (driver: Driver) => Promise<Result>): Promise<Result> {
    const { stage } = this;
    return stage.commands.run(async () => {
      if (stage.driver === undefined) throw new Error('The session has not been started');
      stage.driver.gate.isDeclined = false;
      const result = await task(stage.driver);
      this.publisher.publish();
      return result;
    });
  }

  give(makeCommand: (run: Run) => Command | undefined): Promise<void> {
    return this.command(async (driver) => {
      await driver.give((run) => {
        const command = makeCommand(run);
        return command && { command };
      });
    });
  }

  private state(): SessionState {
    const { driver } = this.stage;
    // On a journey the node passes through states that nobody should see.
    if (!driver?.travel.isMoving) this.ofRun = driver ? stateOfRun(driver.run, this.stage.followed) : EMPTY_RUN;
    const { ofRun } = this;
    return {
      run: this.runCount,
      release: this.release,
      releases: this.otp.releases(),
      node: this.nodeStatus(),
      options: this.options,
      ...ofRun,
      observedNode:
        ofRun.cluster.nodes.find(({ id, status }) => id === this.observer.chosenNode && status !== 'down')?.id ??
        driver?.run.cluster.first.id ??
        1,
      realNodes: driver ? realNodeViews(driver, this.host.bridge?.nodes ?? []) : [],
      ...this.workshop.state(driver?.run),
      ...driver?.travel.present?.views,
      exploration: this.exploration?.view(),
      timeline: driver?.run.timeline.marks() ?? [],
      travel: { ...(driver?.travel.view() ?? NO_TRAVEL), isAsking: driver?.gate.answer !== undefined },
    };
  }

  private nodeStatus(): NodeStatus {
    const { driver, preparation } = this.stage;
    const problem = driver?.fault ?? this.otp.problem;
    if (problem) return { kind: 'failed', problem };
    if (driver === undefined || preparation) return preparation ?? { kind: 'booting' };
    if (driver.travel.present) return { kind: 'idle' };
    const { isHalted, isFrozen, isBusy } = driver.run;
    if (isHalted) return { kind: 'halted', slogan: driver.run.node.halt.value?.slogan };
    return { kind: isFrozen ? 'downloading' : isBusy ? 'busy' : 'idle' };
  }
}
