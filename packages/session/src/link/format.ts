// The shape of a link, as docs/formats.md gives it. A released shape is frozen: a change adds a version.
import * as v from 'valibot';
import { safePath } from '../files/paths.ts';
import { bridgeCommands, clusterCommands, nodeName } from './cluster.ts';
import { breakpoint, debugging, debuggingCommands, options } from './debugging.ts';
import { atomName, count, ordinal, place, target } from './fields.ts';

export const LINK_VERSION = 1;

const seed = v.pipe(count, v.maxValue(0xffffffff));
const fileName = v.pipe(
  v.string(),
  v.check((name) => safePath(name) === name.normalize('NFC')),
);

const command = v.variant('kind', [
  v.object({ kind: v.literal('open'), file: count, count: v.optional(ordinal) }),
  v.object({ kind: v.literal('debug'), module: atomName }),
  v.object({ kind: v.literal('stopDebugging'), module: atomName }),
  ...debuggingCommands,
  ...clusterCommands,
  ...bridgeCommands,
  v.object({
    kind: v.literal('startShell'),
    language: v.optional(v.picklist(['erlang', 'elixir'])),
    node: v.optional(ordinal),
    remote: v.optional(atomName),
  }),
  v.object({ kind: v.literal('input'), shell: ordinal, text: v.string(), awaited: v.boolean() }),
  v.object({ kind: v.literal('interrupt'), shell: ordinal }),
  v.object({ kind: v.literal('stopHere'), process: v.string(), stop: v.object(place), values: count, probes: count }),
  v.object({ kind: v.literal('send'), ...target, text: v.string() }),
  v.object({ kind: v.literal('varySchedule'), seed }),
  v.object({ kind: v.literal('preload'), modules: v.array(atomName) }),
  v.object({ kind: v.literal('releaseClock'), released: v.boolean() }),
]);

/** What a run depends on, apart from its inputs. */
const world = v.object({
  release: ordinal,
  seed,
  startedAt: v.pipe(count, v.maxValue(8.64e15)),
  utcOffset: v.pipe(v.number(), v.integer(), v.minValue(-86400), v.maxValue(86400)),
});

const journalEntry = v.object({
  /** Time slices since the entry before. */
  slices: count,
  /** Set if the command came in the middle of the next slice: the number of the probe. */
  probe: v.optional(ordinal),
  /** Milliseconds by which the clock jumped. */
  jump: count,
  /** The digest of the run so far. An entry with one stands for the next command, or after the last for the end. */
  digest: v.optional(count),
});

export const linkHeader = v.object({
  world,
  files: v.array(v.object({ name: fileName, size: count })),
  breakpoints: v.array(v.object(breakpoint)),
  debugging: v.optional(debugging),
  nodes: v.optional(v.array(nodeName)),
  options,
  drafts: v.optional(v.array(v.object({ name: fileName, text: v.string() }))),
  focus: v.object({
    module: v.optional(atomName),
    process: v.optional(v.string()),
    modules: v.optional(v.array(atomName)),
    shell: v.optional(ordinal),
  }),
  /** `time` is in milliseconds on the node's clock. */
  commands: v.array(v.object({ time: count, command })),
  end: v.object({
    time: count,
    stops: v.array(v.object({ process: v.string(), stop: v.object(place) })),
    values: v.optional(count),
  }),
  journal: v.array(journalEntry),
  /** Only of saved work. A link counts as untrusted whatever it says. */
  isUntrusted: v.optional(v.boolean()),
  note: v.optional(v.string()),
  /** Set if the link was made in the past. */
  view: v.optional(v.object({ slices: count, probes: count, entries: count })),
});

type Header = v.InferOutput<typeof linkHeader>;

export type World = v.InferOutput<typeof world>;
export type Command = v.InferOutput<typeof command>;
export type TimedCommand = Header['commands'][number];
export type JournalEntry = v.InferOutput<typeof journalEntry>;

export interface Link extends Omit<Header, 'files'> {
  readonly files: readonly { readonly name: string; readonly bytes: Uint8Array }[];
}
