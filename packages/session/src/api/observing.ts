import type { Outcome, PidText, Problem } from './common.ts';
import type { ListPage } from './processes.ts';
import type { Preview, TermView } from './terms.ts';

/** What a window looks at: the session's node, or the crash dump that is open. */
export type Subject = 'node' | 'dump';

/** A process, with its registered name or label, or else what it runs. */
export interface Named {
  readonly pid: PidText;
  readonly name: string;
}

export interface ProcessRow extends Named {
  readonly currentFunction: string;
  readonly status: string;
  readonly reductions: number;
  /** In bytes, as are all sizes here. */
  readonly memory: number;
  readonly messageCount: number;
}

export interface TableRow {
  readonly id: number;
  readonly name: string;
  readonly type: string;
  readonly protection: string;
  readonly owner: PidText;
  readonly ownerName: string;
  readonly size: number;
  readonly memory: number;
}

export interface TimerRow {
  /** A pid, or a registered name. */
  readonly receiver: string;
  readonly receiverName: string;
  readonly millisecondsLeft: number;
  /** Empty for the timeout of a `receive`. */
  readonly message: string;
}

export interface PortRow {
  readonly port: string;
  readonly description: string;
  readonly owner: PidText;
  readonly ownerName: string;
  readonly input: number;
  readonly output: number;
}

export interface Rows {
  readonly processes: ProcessRow;
  readonly tables: TableRow;
  readonly timers: TimerRow;
  readonly ports: PortRow;
}

export interface RowQuery<Row> {
  readonly from: number;
  readonly count: number;
  /** Part of any text in a row. */
  readonly filter: string;
  /** Without it, the oldest come first. */
  readonly order?: { readonly column: keyof Row & string; readonly isDescending: boolean };
}

export interface RunQueueView {
  readonly priority: string;
  readonly length: number;
  /** Some of them. */
  readonly members: readonly Named[];
}

export interface ObservedFrame {
  readonly call: string;
  /** Set if there is code to show. */
  readonly place: { readonly module: string; readonly line: number | undefined } | undefined;
  /** What the frame keeps for later. */
  readonly values: readonly TermView[];
}

export interface ObservedProcess {
  readonly row: ProcessRow;
  readonly parent: Named | undefined;
  readonly facts: readonly (readonly [name: string, value: string])[];
  /** Whether it may answer `sys:get_state/1`. */
  readonly hasState: boolean;
  /** Of each list, the first few. A port, or a name on another node, stands where a pid would. */
  readonly links: ListPage<Named>;
  readonly monitors: ListPage<Named>;
  readonly monitoredBy: ListPage<Named>;
  readonly stack: ListPage<ObservedFrame>;
  readonly dictionary: readonly TermView[];
  /** The page of them that was asked for, each labelled with its position from 1. */
  readonly messages: readonly TermView[];
  /** Says what a dump lacks of this process. */
  readonly lack: string | undefined;
}

export interface SupervisedView {
  /** Stays the same through a restart. */
  readonly key: string;
  /** The child's id, or else the name of its process. */
  readonly label: string;
  /** Absent while it is not running. */
  readonly pid: PidText | undefined;
  /** Set for a supervisor. */
  readonly strategy: string | undefined;
  readonly restartCount: number;
  readonly children: readonly SupervisedView[];
  /** How many more children it has. */
  readonly omitted: number;
}

export interface ChildExit {
  readonly id: number;
  readonly supervisor: Named;
  readonly label: string;
  readonly pid: PidText;
  readonly reason: string;
  /** In milliseconds on the node's clock. */
  readonly time: number;
  /** For `goToSlice`. */
  readonly slices: number;
}

export interface SupervisionView {
  /** The oldest first. */
  readonly trees: readonly { readonly title: string; readonly isApplication: boolean; readonly root: SupervisedView }[];
  /** The latest, newest first. */
  readonly exits: readonly ChildExit[];
}

export interface WaitView {
  readonly caller: Named;
  readonly callee: Named;
  readonly calleeStatus: string;
  /** If not, that it waits for this process is a guess from what its `receive` holds. */
  readonly isCall: boolean;
  /** The function that made the call. */
  readonly from: Omit<ObservedFrame, 'values'> | undefined;
  /** Absent once the callee has taken it from its mailbox. */
  readonly request: Preview | undefined;
  readonly millisecondsLeft: number | undefined;
}

export interface WaitsView {
  /** Each is a cycle. */
  readonly deadlocks: ListPage<ListPage<WaitView>>;
  readonly others: ListPage<WaitView>;
}

export interface MemoryFigures {
  readonly processes: number;
  readonly binary: number;
  readonly ets: number;
  readonly code: number;
  readonly atom: number;
  readonly total: number;
}

export interface MemorySample extends MemoryFigures {
  /** In milliseconds on the node's clock. */
  readonly time: number;
  readonly slices: number;
}

export interface BinaryView {
  readonly memory: number;
  /** How much of it the holder's term covers. */
  readonly used: number;
  readonly preview: Preview;
  /** A process, or the owner of `table`. */
  readonly holder: Named | undefined;
  readonly table: string | undefined;
  readonly holderCount: number;
}

export interface MemoryView {
  readonly totals: MemoryFigures;
  readonly samples: readonly MemorySample[];
  /** Set in the past: the time in view. */
  readonly time: number | undefined;
  /** The largest of each. */
  readonly processes: readonly (Named & { readonly memory: number; readonly binaries: number })[];
  readonly tables: readonly TableRow[];
  readonly binaries: readonly BinaryView[];
}

export interface CarrierView {
  /** Of a dump only the sums are known, so there one of these stands for `count` carriers. */
  readonly kind: 'main' | 'multiblock' | 'singleblock';
  readonly count: number;
  readonly size: number;
  readonly blockCount: number;
  readonly blockBytes: number;
}

export interface AllocatorView {
  readonly name: string;
  /** Blocks by size: below 128 bytes, below 256, and so on. A dump has none. */
  readonly histogram: readonly number[] | undefined;
  readonly carriers: readonly CarrierView[];
}

/** What `Blob` and `File` have. */
export interface DumpFile {
  readonly size: number;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

export interface Culprit extends Named {
  readonly title: string;
  readonly figure: number;
  readonly unit: 'messages' | 'bytes' | 'reductions' | undefined;
}

export interface DumpView {
  readonly name: string;
  readonly slogan: string;
  readonly explanation: string;
  readonly facts: readonly (readonly [name: string, value: string])[];
  /** The likeliest first. */
  readonly culprits: readonly Culprit[];
  /** Where and why it ends, if it is not whole. */
  readonly truncation: string | undefined;
}

/** None of these changes the run, but for `sendMessage`. `undefined` means that there is nothing new to see just now. */
export interface ObservingApi {
  observeRows<List extends keyof Rows>(
    subject: Subject,
    list: List,
    query: RowQuery<Rows[List]>,
  ): ListPage<Rows[List]> | undefined;
  /** `null` if there is no such process. */
  observeProcess(
    subject: Subject,
    pid: PidText,
    messages: { from: number; count: number },
  ): Promise<ObservedProcess | null | undefined>;
  /** What `sys:get_state/1` would answer. */
  behaviourState(pid: PidText): Promise<Outcome<TermView>>;
  /** Sends the value of an Erlang expression. */
  sendMessage(pid: PidText, text: string): Promise<Problem | undefined>;
  /** `filter` is a pattern, which may have a guard. */
  observeTable(
    id: number,
    filter: string,
    from: number,
    count: number,
  ): Promise<Outcome<ListPage<TermView>> | undefined>;
  observeRunQueues(subject: Subject): readonly RunQueueView[] | undefined;
  observeSupervision(): SupervisionView | undefined;
  observeWaits(subject: Subject): Promise<WaitsView | undefined>;
  observeMemory(subject: Subject): Promise<MemoryView | undefined>;
  /** `flags` are `+M` flags for the model. */
  observeAllocators(subject: Subject, flags: string): Outcome<readonly AllocatorView[]> | undefined;
  /** Plays the run again, to take the samples of memory that were not taken. */
  measurePast(): Promise<Problem | undefined>;
  goToSlice(slices: number): Promise<Problem | undefined>;

  /** It takes the place of the one before, unless it is refused. */
  openDump(name: string, file: DumpFile): Promise<Outcome<DumpView>>;
  /** How much of it `openDump` has read, from 0 to 1. */
  dumpProgress(): number;
  closeDump(): void;
  /** A crash dump of the node as it is, in pieces. */
  dumpNode(): Promise<readonly Uint8Array[]>;
}
