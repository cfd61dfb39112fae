import { Bitstring, formatAtom } from '@beamscope/term';
import { AllocatorFlagError, Process, parseAllocatorFlags } from '@beamscope/vm';
import { BLOCK_TYPES, Census, type HeldBinary, intervalOf, Placement, Table } from '@beamscope/vm/observing';
import type { AllocatorView, BinaryView, CarrierView, MemorySample, MemoryView, Outcome, TableRow } from '../api.ts';
import type { Player } from '../history/player.ts';
import { MILLISECOND } from '../run/clock.ts';
import { previewOf } from '../terms/preview.ts';
import { named, nameOf, pidText } from './describe.ts';
import type { NodeSource } from './node-source.ts';
import * as problems from './problems.ts';
import { largestOf } from './source.ts';

const MOST_SAMPLES = 600;
const SAMPLES_OF_THE_PAST = 80;
const PREVIEW_ROOM = 40;
const HISTOGRAM = { start: 128, width: 18 };
/** The rest of an allocator's carriers are shown as one. */
const MOST_CARRIERS = 120;

/** Measures a node for the Memory window, and keeps the totals by moment. They are no part of the run. */
export class MemoryWatch {
  private samples: MemorySample[] = [];

  constructor(private readonly source: NodeSource) {
    source.run.timeline.branchListeners.push((end) => {
      this.samples = this.samples.filter(({ slices }) => slices < end.slices);
    });
  }

  tableRows(): readonly TableRow[] {
    return this.latest().tables;
  }

  view(): MemoryView {
    const { tables, ...largest } = this.latest();
    const { driver, run } = this.source;
    return {
      ...largest,
      tables: largestOf(tables, ({ memory }) => memory),
      samples: this.samples,
      time: driver.travel.present && run.clock.now() / MILLISECOND,
    };
  }

  /** Takes samples from the start to the present. */
  async samplePast(player: Player): Promise<void> {
    const { run, present } = player;
    player.rewindToStart();
    const first = run.journal.slices;
    for (let step = 0; step <= SAMPLES_OF_THE_PAST; step++) {
      const slices = first + Math.floor(((present.slices - first) * step) / SAMPLES_OF_THE_PAST);
      await player.play(present, { isOver: () => run.journal.slices >= slices });
      if (this.source.member.id === this.source.nodeId) this.keepSample(new Census(this.source.node));
      await player.breathe();
    }
  }

  private latest() {
    const { source } = this;
    return source.pacer.get('census', '', () => {
      const { node } = source;
      const census = new Census(node, undefined, source.measure);
      const binaryBytes = (process: Process) =>
        source.measure(process).offHeap.reduce((sum, { bytes }) => sum + bytes, 0);
      const largest = largestOf(
        node.processes.all(),
        (process) => source.measure(process).bytes + binaryBytes(process),
      );
      this.keepSample(census);
      return {
        totals: census.totals(),
        processes: largest.map((each) => ({
          ...named(each),
          memory: source.measure(each).bytes,
          binaries: binaryBytes(each),
        })),
        tables: [...census.tableBytes].map(([table, memory]) => tableRow(table, memory)),
        binaries: largestOf(census.binaries.values(), ({ bytes }) => bytes).map((binary) => this.binaryView(binary)),
      };
    });
  }

  private binaryView({ bytes, term, holder, holderCount }: HeldBinary): BinaryView {
    return {
      memory: bytes,
      used: term instanceof Bitstring ? Math.ceil(term.bitSize / 8) : bytes,
      preview: previewOf(term, this.source.notation(), PREVIEW_ROOM),
      holder: holder && named(holder instanceof Process ? holder : holder.owner),
      table: holder instanceof Table ? formatAtom(holder.name) : undefined,
      holderCount,
    };
  }

  private keepSample(census: Census): void {
    const { journal, clock } = this.source.run;
    const sample = { ...census.totals(), slices: journal.slices, time: clock.now() / MILLISECOND };
    const samples = [...this.samples.filter(({ slices }) => slices !== sample.slices), sample];
    samples.sort((left, right) => left.slices - right.slices);
    if (samples.length > MOST_SAMPLES) {
      // The one that is closest to its neighbours goes, so the rest stay spread over the whole run.
      const gaps = samples.slice(2).map(({ time }, at) => time - samples[at].time);
      samples.splice(gaps.indexOf(Math.min(...gaps)) + 1, 1);
    }
    this.samples = samples;
  }
}

const tableRow = ({ number, name, options, protection, owner, size }: Table, memory: number): TableRow => ({
  id: number,
  name: formatAtom(name),
  type: options.type,
  protection,
  owner: pidText(owner.pid),
  ownerName: nameOf(owner),
  size,
  memory,
});

export function allocatorViews({ node, measure }: NodeSource, flags: string): Outcome<AllocatorView[]> {
  let placement: Placement;
  try {
    placement = new Placement(parseAllocatorFlags(flags.split(/\s+/).filter((word) => word !== '')));
  } catch (error) {
    if (error instanceof AllocatorFlagError) return { kind: 'refused', problem: problems.badFlags(error.message) };
    throw error;
  }
  const histograms = new Map([...placement.arenas.keys()].map((name) => [name, Array(HISTOGRAM.width).fill(0)]));
  new Census(
    node,
    (type, bytes, count, owner) => {
      const histogram = histograms.get(BLOCK_TYPES[type]);
      if (histogram) histogram[intervalOf(bytes, HISTOGRAM.start, HISTOGRAM.width)] += count;
      placement.place(type, bytes, count, owner);
    },
    measure,
  );
  const value = [...placement.arenas].map(([name, { carriers }]) => {
    const views = carriers.map(({ kind, size, blockCount, blockBytes }) => ({
      kind,
      count: 1,
      size,
      blockCount,
      blockBytes,
    }));
    return {
      name,
      histogram: histograms.get(name),
      carriers: [...views.slice(0, MOST_CARRIERS), ...sumsByKind(views.slice(MOST_CARRIERS))],
    };
  });
  return { kind: 'done', value };
}

export function sumsByKind(carriers: readonly CarrierView[]): CarrierView[] {
  const sums = new Map<CarrierView['kind'], CarrierView>();
  for (const { kind, count, size, blockCount, blockBytes } of carriers) {
    const sum = sums.get(kind) ?? { count: 0, size: 0, blockCount: 0, blockBytes: 0 };
    sums.set(kind, {
      kind,
      count: sum.count + count,
      size: sum.size + size,
      blockCount: sum.blockCount + blockCount,
      blockBytes: sum.blockBytes + blockBytes,
    });
  }
  return [...sums.values()].filter(({ count }) => count > 0);
}
