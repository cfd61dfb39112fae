import { formatTerm } from '@beamscope/term';
import type { SequenceFilter, SequencePage, SequenceRow } from '../api.ts';
import type { Moment } from '../run/journal.ts';
import { type Notation, previewOf, textOfPreview } from '../terms/preview.ts';
import { isAfter } from './events.ts';
import type { Party, Sequence, SequenceEvent } from './sequence.ts';

const LABEL_ROOM = 60;

interface Lifeline {
  readonly position: number;
  first: number | undefined;
  last: number | undefined;
}

/** The events of a sequence that pass a filter. It takes up new ones without going through the old again. */
export class SequenceView {
  private readonly rows: SequenceEvent[] = [];
  private readonly lifelines = new Map<Party, Lifeline>();
  /** The rows of calls, and then those of their replies. */
  private readonly callRows = new Map<SequenceEvent, { readonly call: number; reply?: number }>();
  private readonly words: readonly string[];
  private readonly version: number;
  private seenCount = 0;

  constructor(
    private readonly sequence: Sequence,
    private readonly filter: SequenceFilter,
    private readonly notation: Notation,
  ) {
    this.words = filter.text
      .toLowerCase()
      .split(/\s+/)
      .filter((word) => word !== '' && word !== '-');
    this.version = sequence.version;
  }

  isFor(sequence: Sequence, { text, showsNodeProcesses }: SequenceFilter): boolean {
    const isSameFilter = text === this.filter.text && showsNodeProcesses === this.filter.showsNodeProcesses;
    return sequence === this.sequence && sequence.version === this.version && isSameFilter;
  }

  page(from: number, count: number, inView: Moment | undefined): SequencePage {
    const { events, droppedCount } = this.sequence;
    for (; this.seenCount < events.length; this.seenCount++)
      if (this.passes(events[this.seenCount])) this.add(events[this.seenCount]);
    return {
      rows: this.rows.slice(from, from + count).map((event) => this.rowOf(event, inView)),
      total: this.rows.length,
      lanes: [...this.lifelines].map(([{ pid, name, node }, { first, last }]) => ({
        pid: formatTerm(pid),
        name,
        node,
        first,
        last,
      })),
      droppedCount,
    };
  }

  /** A reply goes with its call. */
  private passes(event: SequenceEvent): boolean {
    if (event.call) return this.callRows.has(event.call);
    const parties = event.from ? [event.from, event.to] : [event.to];
    if (!this.filter.showsNodeProcesses && !parties.every(({ isOfProgram }) => isOfProgram)) return false;
    if (this.words.length === 0) return true;
    const text = [this.labelOf(event), ...parties.flatMap(({ pid, name, node }) => [formatTerm(pid), name, node ?? ''])]
      .join(' ')
      .toLowerCase();
    return this.words.every((word) => (word.startsWith('-') ? !text.includes(word.slice(1)) : text.includes(word)));
  }

  private add(event: SequenceEvent): void {
    const row = this.rows.push(event) - 1;
    if (event.from) this.lifelineOf(event.from);
    const lifeline = this.lifelineOf(event.to);
    if (event.kind === 'spawn') lifeline.first = row;
    else if (event.kind === 'exit' || event.kind === 'crash') lifeline.last = row;
    else if (event.kind === 'call') this.callRows.set(event, { call: row });
    const pair = event.call && this.callRows.get(event.call);
    if (pair) pair.reply = row;
  }

  private lifelineOf(party: Party): Lifeline {
    const lifeline = this.lifelines.get(party) ?? { position: this.lifelines.size, first: undefined, last: undefined };
    this.lifelines.set(party, lifeline);
    return lifeline;
  }

  private rowOf(event: SequenceEvent, inView: Moment | undefined): SequenceRow {
    const { id, kind, from, to, call } = event;
    return {
      id,
      kind,
      from: from && this.lifelineOf(from).position,
      to: this.lifelineOf(to).position,
      label: this.labelOf(event),
      partner: call ? this.callRows.get(call)?.call : this.callRows.get(event)?.reply,
      isFuture: isAfter(event, inView),
    };
  }

  private labelOf({ kind, term }: SequenceEvent): string {
    if (kind === 'spawn' || kind === 'link') return kind;
    const text = textOfPreview(previewOf(term, this.notation, LABEL_ROOM));
    return kind === 'message'
      ? text
      : `${kind === 'crash' ? 'exit' : kind === 'signal' ? 'exit signal' : kind} ${text}`;
  }
}
