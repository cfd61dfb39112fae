import {
  type Atom,
  atom,
  type DecodingContext,
  EMPTY_MAP,
  ExternalFun,
  type Origin,
  type Pid,
  Reference,
  type Term,
  type TermMap,
} from '@beamscope/term';
import { type AllocatorSettings, parseAllocatorFlags } from './allocators/flags.ts';
import { Allocators } from './allocators/statistics.ts';
import { AtomTable } from './atoms.ts';
import type { Native } from './bifs/define.ts';
import { runtimeNatives } from './bifs/index.ts';
import { TimeAccount } from './bifs/system/scheduler-time.ts';
import { boot } from './boot.ts';
import { CodeTable } from './code/code-table.ts';
import { NativeTable } from './code/native-table.ts';
import { Counters } from './counters.ts';
import { Distribution } from './distribution/distribution.ts';
import { Tables } from './ets/index.ts';
import { Scheduler, type SliceOutcome } from './execution/scheduler.ts';
import { OpenFiles } from './files/index.ts';
import type { Hooks } from './hooks.ts';
import type { Host } from './host.ts';
import { findInstallation, type Installation } from './installation.ts';
import { DEFAULT_HOT_CALLS } from './interpret/program.ts';
import { LIMITS } from './limits.ts';
import { MemoryGuard } from './memory/guard.ts';
import { BYTES } from './memory/sizes.ts';
import { NodeGroup } from './node-group.ts';
import { PortTable } from './ports/port.ts';
import { Terminal } from './ports/terminal.ts';
import type { Process } from './processes/process.ts';
import { ProcessTable } from './processes/process-table.ts';
import { referenceWords } from './processes/references.ts';
import { spawnProcess } from './processes/spawn.ts';
import { Timers } from './processes/timers.ts';
import type { Release } from './releases.ts';
import { Settings } from './settings.ts';
import { Cell, VersionedMap } from './state/containers.ts';
import type { History } from './state/history.ts';
import { Tracing } from './tracing/index.ts';

export interface NodeOptions {
  readonly host: Host;
  readonly history: History;
  /** One on that history, for the node to join. */
  readonly group?: NodeGroup;
  /** The OTP to boot: the folder on the host's disk that holds `lib` and `releases`. */
  readonly root: string;
  /** Holds Beamscope's own `ebin` and `priv`, if that is not `lib/beamscope` in the root. */
  readonly ownFolder?: string;
  /** The flags that `init` gets. */
  readonly arguments: readonly string[];
  readonly natives?: readonly Native[];
  /** The reductions that a process may use before the next one gets its turn. */
  readonly sliceLength?: number;
  readonly processLimit?: number;
  /** In bytes. */
  readonly memoryLimit?: number;
  /** From the `+M` flags. */
  readonly allocators?: AllocatorSettings;
  /** How often a short function is interpreted before it is translated. It changes the speed of a run and nothing else. */
  readonly hotCalls?: number;
}

/** Why a node stopped. */
export interface Halt {
  readonly status: number;
  /** What ERTS would put at the head of a crash dump. */
  readonly slogan?: string;
  /** Set if there may be no memory to write all of a dump. */
  readonly dump?: 'withoutTerms' | 'none';
}

const DEFAULT_SLICE_LENGTH = 4000;

/** One Erlang runtime system. All of its state is reached from here. */
export class Node {
  readonly host: Host;
  readonly history: History;
  readonly installation: Installation;
  readonly ownFolder: string;
  readonly release: Release;
  readonly hotCalls: number;
  /** `distribution` changes it in place when the node gets a name. */
  readonly origin: Origin = { name: atom('nonode@nohost'), creation: 0, isOwn: true };
  readonly group: NodeGroup;
  readonly hooks: Hooks;
  readonly natives: NativeTable;
  readonly settings: Settings;
  readonly atoms: AtomTable;
  readonly code: CodeTable;
  readonly processes: ProcessTable;
  readonly ports: PortTable;
  readonly distribution: Distribution;
  readonly scheduler: Scheduler;
  readonly memory: MemoryGuard;
  readonly allocators: Allocators;
  readonly timers: Timers;
  readonly tables: Tables;
  readonly openFiles: OpenFiles;
  readonly terminal: Terminal;
  readonly environment: VersionedMap<string, string>;
  readonly persistentTerms: Cell<TermMap>;
  /** Magic references that have been encoded, each under itself. */
  private readonly encodedReferences: Cell<TermMap>;
  readonly halt: Cell<Halt | undefined>;
  readonly counters: Counters;
  readonly wallTimeAccount: TimeAccount;
  readonly microstateAccount: TimeAccount;
  readonly tracing: Tracing;
  private readonly flags: readonly string[];

  /** Throws a `BootError` if there is no OTP that we can boot at `root`. */
  constructor(options: NodeOptions) {
    const { host, history } = options;
    this.host = host;
    this.history = history;
    this.group = options.group ?? new NodeGroup(history);
    this.hooks = this.group.hooks;
    this.flags = options.arguments;
    this.hotCalls = options.hotCalls ?? DEFAULT_HOT_CALLS;
    this.installation = findInstallation(host.files, options.root);
    this.ownFolder = options.ownFolder ?? `${options.root}/lib/beamscope`;
    this.release = this.installation.release;
    const { absentNatives } = this.release;
    const present = runtimeNatives.filter(
      ({ module, name, arity }) =>
        !absentNatives.includes(module) && !absentNatives.includes(`${module}:${name}/${arity}`),
    );
    this.natives = new NativeTable([...present, ...(options.natives ?? [])]);
    this.settings = new Settings(history, options.processLimit ?? this.release.processLimit);
    this.atoms = new AtomTable(history);
    this.code = new CodeTable(this);
    this.processes = new ProcessTable(this);
    this.ports = new PortTable(this);
    this.distribution = new Distribution(this);
    this.scheduler = new Scheduler(this, options.sliceLength ?? DEFAULT_SLICE_LENGTH);
    this.memory = new MemoryGuard(this, options.memoryLimit ?? LIMITS.memoryBytes);
    this.allocators = new Allocators(history, options.allocators ?? parseAllocatorFlags([]));
    this.timers = new Timers(this);
    this.tables = new Tables(this);
    this.openFiles = new OpenFiles(this);
    this.terminal = new Terminal(this);
    this.environment = new VersionedMap(history);
    for (const [name, value] of Object.entries(host.environment)) this.environment.set(name, value);
    this.persistentTerms = new Cell<TermMap>(history, EMPTY_MAP);
    this.encodedReferences = new Cell<TermMap>(history, EMPTY_MAP);
    this.halt = new Cell<Halt | undefined>(history, undefined);
    this.counters = new Counters(history);
    this.wallTimeAccount = new TimeAccount(this);
    this.microstateAccount = new TimeAccount(this);
    this.tracing = new Tracing(this);
    this.group.add(this);
  }

  /** Loads the preloaded modules and spawns `init`. The rest of the boot happens as slices are run. */
  boot(): void {
    boot(this, this.flags);
  }

  /** Fires the timers that are due and runs one process for one time slice, or goes on with a frozen one. */
  runSlice(): SliceOutcome {
    return this.scheduler.runSlice();
  }

  /** Exact also in the middle of a slice. */
  get reductions(): number {
    return this.scheduler.reductions;
  }

  get slices(): number {
    return this.scheduler.slices;
  }

  /** Does nothing if the process has ended. */
  send(to: Pid, message: Term): void {
    this.processes.find(to)?.deliver(message);
  }

  /** Starts a process that has no parent, with `init` as its group leader. */
  spawn(module: Atom, name: Atom, callArguments: readonly Term[]): Process {
    return spawnProcess(this, undefined, module, name, callArguments, {});
  }

  /** Sends an exit signal from outside, as `exit/2` does. */
  exit(process: Process, reason: Term): void {
    process.receiveExit(this.processes.initPid, reason, 'explicit');
  }

  uniqueInteger(): number {
    this.counters.willChange();
    return ++this.counters.lastUnique;
  }

  makeReference(resource?: object): Reference {
    return new Reference(this.origin, referenceWords(this.uniqueInteger(), 0), resource);
  }

  /** Lets a magic reference find its resource again when it is decoded. */
  keepEncodedReference(reference: Reference): void {
    this.encodedReferences.value = this.encodedReferences.value.put(reference, reference);
  }

  /** How terms from outside become terms of this node. With `safe`, nothing new may come of them. */
  decodingContext(safe: boolean): DecodingContext {
    return {
      localOrigin: this.origin,
      mostParts: this.memory.limit / BYTES.object,
      lacksRecords: !this.release.hasNativeRecords,
      atom: (name) => (safe ? this.atoms.find(name) : this.atoms.add(atom(name))),
      origin: (name, creation) =>
        name === this.origin.name && creation === this.origin.creation ? this.origin : { name, creation },
      reference: (origin, words) => {
        const plain = new Reference(origin, words);
        return (this.encodedReferences.value.get(plain) as Reference | undefined) ?? plain;
      },
      funDefinition: (described, freeCount) => this.code.lambdaLike(described, freeCount),
      externalFun: (module, name, arity) =>
        safe && !this.code.isExportKnown(module, name, arity) ? undefined : new ExternalFun(module, name, arity),
    };
  }
}
