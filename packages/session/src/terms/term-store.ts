import {
  Atom,
  Bitstring,
  Cons,
  formatAtom,
  formatTerm,
  isTuple,
  LocalFun,
  NativeRecord,
  NIL,
  readBits,
  sliceBits,
  type Term,
  TermMap,
} from '@beamscope/term';
import type { Preview, TermHandle, TermView } from '../api.ts';
import { elixirSource } from '../elixir/syntax.ts';
import { type Notation, previewOf, textOfPreview } from './preview.ts';

/** No node of a tree has more children than this; larger terms are grouped in ranges. */
const PAGE_SIZE = 100;
const PREVIEW_ROOM = 90;
const LONG_PREVIEW_ROOM = 600;
const KEY_ROOM = 30;
/** A term that shares its parts can print far larger than it is. */
const SOURCE_LIMIT = 10_000_000;

type Child = readonly [label: string, term: Term];

/** The parts of a term, which are reached without making a view of each. */
interface Parts {
  readonly count: number;
  /** The position of the first part: Erlang counts bytes from 0, and all else from 1. */
  readonly base: number;
  at(index: number): Child;
}

type Shown = { readonly term: Term } | { readonly parts: Parts; readonly from: number; readonly to: number };

interface Entry {
  readonly owner: string;
  readonly notation: Notation;
  readonly shown: Shown;
}

/** Hands out views of terms, and keeps each term until its owner's views are released. */
export class TermStore {
  private readonly entries = new Map<TermHandle, Entry>();
  private readonly handlesByOwner = new Map<string, TermHandle[]>();

  /** Its handles come after this number. */
  constructor(private handleCount = 0) {}

  view(owner: string, notation: Notation, label: string, term: Term): TermView {
    const handle = this.keep({ owner, notation, shown: { term } });
    const preview = previewOf(term, notation, PREVIEW_ROOM);
    return { label, preview, handle, hasChildren: hasParts(term), isRange: false };
  }

  /** The messages of a mailbox, say. */
  viewAll(owner: string, notation: Notation, terms: readonly Term[]): TermView[] {
    return this.page(owner, notation, numbered(terms), 0, terms.length);
  }

  children(handle: TermHandle): TermView[] | undefined {
    const entry = this.entries.get(handle);
    if (entry === undefined) return undefined;
    const { owner, notation, shown } = entry;
    if ('parts' in shown) return this.page(owner, notation, shown.parts, shown.from, shown.to);
    const parts = partsOf(shown.term, notation);
    return this.page(owner, notation, parts, 0, parts.count);
  }

  source(handle: TermHandle): string | undefined {
    const entry = this.entries.get(handle);
    if (entry === undefined || !('term' in entry.shown)) return undefined;
    if (entry.notation.language === 'elixir')
      return elixirSource(entry.shown.term, entry.notation.strings, SOURCE_LIMIT);
    return formatTerm(entry.shown.term, { strings: entry.notation.strings, maxLength: SOURCE_LIMIT });
  }

  longPreview(handle: TermHandle): string | undefined {
    const entry = this.entries.get(handle);
    if (entry === undefined || !('term' in entry.shown)) return undefined;
    return textOfPreview(previewOf(entry.shown.term, entry.notation, LONG_PREVIEW_ROOM));
  }

  release(owner: string): void {
    for (const handle of this.handlesByOwner.get(owner) ?? []) this.entries.delete(handle);
    this.handlesByOwner.delete(owner);
  }

  private keep(entry: Entry): TermHandle {
    const handle = ++this.handleCount as TermHandle;
    this.entries.set(handle, entry);
    const handles = this.handlesByOwner.get(entry.owner) ?? [];
    handles.push(handle);
    this.handlesByOwner.set(entry.owner, handles);
    return handle;
  }

  private page(owner: string, notation: Notation, parts: Parts, from: number, to: number): TermView[] {
    let stride = 1;
    while (to - from > stride * PAGE_SIZE) stride *= PAGE_SIZE;
    const views: TermView[] = [];
    for (let start = from; start < to; start += stride) {
      const end = Math.min(start + stride, to);
      if (end === start + 1) views.push(this.view(owner, notation, ...parts.at(start)));
      else {
        const handle = this.keep({ owner, notation, shown: { parts, from: start, to: end } });
        const label = `${start + parts.base}…${end - 1 + parts.base}`;
        views.push({ label, preview: NO_PREVIEW, handle, hasChildren: true, isRange: true });
      }
    }
    return views;
  }
}

const NO_PREVIEW: Preview = [];

function hasParts(term: Term): boolean {
  if (isTuple(term)) return term.length > 0;
  if (term instanceof TermMap) return term.size > 0;
  if (term instanceof NativeRecord) return term.values.length > 0;
  if (term instanceof Bitstring) return term.bitSize > 8;
  if (term instanceof LocalFun) return term.environment.length > 0;
  return term instanceof Cons;
}

const numbered = (terms: readonly Term[]): Parts => ({
  count: terms.length,
  base: 1,
  at: (index) => [String(index + 1), terms[index]],
});

function partsOf(term: Term, notation: Notation): Parts {
  if (term instanceof Cons) return partsOfList(term);
  if (term instanceof Bitstring) return partsOfBitstring(term);
  if (term instanceof LocalFun) return numbered(term.environment);
  if (term instanceof TermMap) {
    const [keys, values] = term.inKeyOrder();
    const labelOf = (key: Term) => textOfPreview(previewOf(key, notation, KEY_ROOM));
    return { count: keys.length, base: 1, at: (index) => [labelOf(keys[index]), values[index]] };
  }
  if (term instanceof NativeRecord) {
    const { shape, values } = term;
    return { count: values.length, base: 1, at: (index) => [formatAtom(shape.fields[index]), values[index]] };
  }
  if (!isTuple(term)) return numbered([]);
  const fields = notation.fieldsOf(term);
  if (fields === undefined) return numbered(term);
  return { count: fields.length, base: 1, at: (index) => [formatAtom(Atom.named(fields[index])), term[index + 1]] };
}

function partsOfList(list: Cons): Parts {
  // Every hundredth cell is noted, so that any element is a short walk away.
  const landmarks: Cons[] = [];
  let length = 0;
  let tail: Term = list;
  for (; tail instanceof Cons; tail = tail.tail) if (length++ % PAGE_SIZE === 0) landmarks.push(tail);
  const end = tail;
  return {
    count: end === NIL ? length : length + 1,
    base: 1,
    at(index) {
      if (index === length) return ['tail', end];
      let cell = landmarks[Math.floor(index / PAGE_SIZE)];
      for (let steps = index % PAGE_SIZE; steps > 0; steps--) cell = cell.tail as Cons;
      return [String(index + 1), cell.head];
    },
  };
}

const partsOfBitstring = (bits: Bitstring): Parts => ({
  count: Math.ceil(bits.bitSize / 8),
  base: 0,
  at(index) {
    const size = Math.min(bits.bitSize - index * 8, 8);
    return [
      String(index),
      size < 8 ? sliceBits(bits, index * 8, size) : readBits(bits.bytes, bits.bitOffset + index * 8, 8),
    ];
  },
});
