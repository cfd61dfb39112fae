import { type Atom, atom, FALSE, mapOf, type Term, TermMap, TRUE } from '@beamscope/term';
import type { Process } from '../../processes/process.ts';
import { booleanOf, oneOf } from '../options.ts';

/** A flag that tunes the heap of an ERTS process. Here it can only be set and read back. */
interface Knob {
  readonly initial: Term;
  /** The value as it will be read back, or `undefined` if it is not allowed. */
  readonly accept: (value: Term) => Term | undefined;
}

const count = (value: Term): number | undefined => (typeof value === 'number' && value >= 0 ? value : undefined);
const boolean = (value: Term): Term | undefined => (booleanOf(value) === undefined ? undefined : value);

/** ERTS rounds up to a heap size: each is about the sum of the last two, and later a fifth above the last. */
export function heapSizeFor(words: number): number {
  let [size, next] = [12, 38];
  for (let step = 2; size < words; step++)
    [size, next] = [next, step < 23 ? size + next + 1 : next + Math.floor(next / 5)];
  return size;
}

const heapSize = (value: Term): Term | undefined =>
  count(value) === undefined ? undefined : heapSizeFor(value as number);

const NO_HEAP_LIMIT = mapOf([
  [atom('error_logger'), TRUE],
  [atom('include_shared_binaries'), FALSE],
  [atom('kill'), TRUE],
  [atom('size'), 0],
]);

function heapLimit(value: Term): Term | undefined {
  const given = value instanceof TermMap ? value : mapOf([[atom('size'), value]]);
  const limit = mapOf(NO_HEAP_LIMIT.entries().map(([key, initial]) => [key, given.get(key) ?? initial]));
  const size = count(given.get(atom('size')) ?? -1);
  const hasBooleans = limit.entries().every(([key, field]) => key === atom('size') || boolean(field) !== undefined);
  return size !== undefined && (size === 0 || size >= 233) && hasBooleans ? limit : undefined;
}

const KNOBS = new Map<string, Knob>([
  ['async_dist', { initial: FALSE, accept: boolean }],
  ['fullsweep_after', { initial: 65_535, accept: count }],
  ['max_heap_size', { initial: NO_HEAP_LIMIT, accept: heapLimit }],
  [
    'message_queue_data',
    { initial: atom('on_heap'), accept: (value) => (oneOf(value, ['on_heap', 'off_heap']) ? value : undefined) },
  ],
  ['min_bin_vheap_size', { initial: 46_422, accept: heapSize }],
  ['min_heap_size', { initial: 233, accept: heapSize }],
  [
    'save_calls',
    { initial: 0, accept: (value) => (typeof value === 'number' && value <= 10_000 ? count(value) : undefined) },
  ],
  ['sensitive', { initial: FALSE, accept: boolean }],
]);

export const isKnob = (name: string): boolean => KNOBS.has(name);

/** The tuning with one flag set, or `undefined` if there is no such flag or value. */
export function tuned(tuning: TermMap, name: string, value: Term | undefined): TermMap | undefined {
  const accepted = value === undefined ? undefined : KNOBS.get(name)?.accept(value);
  return accepted === undefined ? undefined : tuning.put(atom(name), accepted);
}

/** The node's default, which `system_flag/2` can change. */
export const defaultOf = ({ node }: Process, name: Atom): Term =>
  node.settings.tuning.get(name) ?? (KNOBS.get(name.name) as Knob).initial;

export const knobOf = (process: Process, name: Atom): Term => process.tuning.get(name) ?? defaultOf(process, name);
