// The shape of a link, as docs/formats.md gives it. A released shape is frozen: a change adds a version.
import * as v from 'valibot';

export const LINK_VERSION = 1;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const ordinal = v.pipe(count, v.minValue(1));
const atomName = v.pipe(v.string(), v.maxLength(510));
const fileName = v.pipe(v.string(), v.regex(/^(?!\.\.?$)[^/\0]+$/));

const place = { module: atomName, line: ordinal };
const breakpoint = {
  ...place,
  active: v.boolean(),
  action: v.picklist(['enable', 'disable', 'delete']),
  condition: v.string(),
};

/** A process by its ancestry, and where it stood if it was at a break. */
const target = { process: v.string(), stop: v.optional(v.object(place)) };

const command = v.variant('kind', [
  v.object({ kind: v.literal('open'), file: count }),
  v.object({ kind: v.literal('setBreakpoint'), ...breakpoint }),
  v.object({ kind: v.literal('deleteBreakpoint'), ...place }),
  v.object({ kind: v.literal('startShell') }),
  v.object({ kind: v.literal('input'), shell: ordinal, text: v.string(), awaited: v.boolean() }),
  v.object({ kind: v.literal('interrupt'), shell: ordinal }),
  v.object({
    kind: v.literal('order'),
    ...target,
    order: v.picklist(['step', 'next', 'finish', 'continue', 'skip', 'stop', 'timeout']),
  }),
  v.object({ kind: v.literal('evaluate'), ...target, level: count, text: v.string() }),
  v.object({ kind: v.literal('continueAll') }),
  v.object({ kind: v.literal('kill'), ...target }),
  v.object({ kind: v.literal('releaseClock'), released: v.boolean() }),
]);

/** What a run depends on, apart from its inputs. */
const world = v.object({
  release: ordinal,
  seed: v.pipe(count, v.maxValue(0xffffffff)),
  startedAt: v.pipe(count, v.maxValue(8.64e15)),
  utcOffset: v.pipe(v.number(), v.integer(), v.minValue(-86400), v.maxValue(86400)),
});

const journalEntry = v.object({
  /** Time slices since the entry before. */
  slices: count,
  /** Milliseconds by which the clock jumped. */
  jump: count,
  /** The digest of the run so far. An entry with one stands for the next command, or after the last for the end. */
  digest: v.optional(count),
});

export const linkHeader = v.object({
  world,
  files: v.array(v.object({ name: fileName, size: count })),
  breakpoints: v.array(v.object(breakpoint)),
  options: v.object({ strings: v.boolean() }),
  focus: v.object({ module: v.optional(atomName), process: v.optional(v.string()) }),
  /** `time` is in milliseconds on the node's clock. */
  commands: v.array(v.object({ time: count, command })),
  end: v.object({ time: count, stops: v.array(v.object({ process: v.string(), stop: v.object(place) })) }),
  journal: v.array(journalEntry),
});

type Header = v.InferOutput<typeof linkHeader>;

export type World = v.InferOutput<typeof world>;
export type Command = v.InferOutput<typeof command>;
export type TimedCommand = Header['commands'][number];
export type JournalEntry = v.InferOutput<typeof journalEntry>;

export interface Link extends Omit<Header, 'files'> {
  readonly files: readonly { readonly name: string; readonly bytes: Uint8Array }[];
}
