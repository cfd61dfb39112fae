import type { Term } from '@beamscope/term';
import type {
  AllocatorView,
  MemoryView,
  ObservedFrame,
  ObservedProcess,
  Outcome,
  PidText,
  Rows,
  RunQueueView,
  WaitView,
} from '../api.ts';
import type { Notation } from '../terms/preview.ts';

/** A process, with its terms as they are. */
export interface Portrait extends Omit<ObservedProcess, 'stack' | 'dictionary' | 'messages'> {
  readonly frames: readonly (Omit<ObservedFrame, 'values'> & { readonly values: readonly Labelled[] })[];
  readonly frameCount: number;
  readonly dictionary: readonly (readonly [key: Term, value: Term])[];
  readonly messages: readonly Term[];
  readonly notation: Notation;
}

export type Labelled = readonly [label: string, term: Term];

/** A process that is blocked in a call. The rest is worked out only for those that are shown. */
export interface Wait {
  readonly caller: PidText;
  readonly callee: PidText;
  /** A monitor that goes with a request; an unread message with the caller's pid; or only that it holds the other's. */
  readonly evidence: 'call' | 'request' | 'pid';
  view(): WaitView;
}

/** What the windows ask of a node and of a crash dump alike. */
export interface Source {
  /** The same array for as long as nothing has changed. */
  rows<List extends keyof Rows>(list: List): readonly Rows[List][];
  portrait(pid: PidText, from: number, count: number): Promise<Portrait | undefined>;
  runQueues(): readonly RunQueueView[];
  waits(): Promise<readonly Wait[]>;
  memory(): Promise<MemoryView>;
  allocators(flags: string): Outcome<readonly AllocatorView[]>;
}

/** How much of a long list is shown. */
export const MOST = { related: 60, frames: 100, entries: 500, largest: 12, waits: 200, deadlocks: 20 };

/** The largest few, without sorting them all. */
export function largestOf<Item>(items: Iterable<Item>, sizeOf: (item: Item) => number, count = MOST.largest): Item[] {
  const largest: { item: Item; size: number }[] = [];
  for (const item of items) {
    const size = sizeOf(item);
    if (largest.length === count && size <= largest[count - 1].size) continue;
    const at = largest.findIndex((other) => other.size < size);
    largest.splice(at < 0 ? largest.length : at, 0, { item, size });
    largest.length = Math.min(largest.length, count);
  }
  return largest.map(({ item }) => item);
}

export function firstOf<Item, Row>(items: readonly Item[], count: number, rowOf: (item: Item) => Row) {
  return { rows: items.slice(0, count).map(rowOf), total: items.length };
}
