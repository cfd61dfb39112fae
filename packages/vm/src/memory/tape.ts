import {
  Atom,
  Bitstring,
  Float,
  flatSize,
  isSlab,
  MAX_HEAP_BINARY_BYTES,
  NIL,
  type Origin,
  ownWords,
  Reference,
  type Term,
} from '@beamscope/term';
import { isAppendBuffer } from '../bits/construction.ts';
import type { MatchContext } from '../bits/matching.ts';
import type { Weighty } from './scales.ts';

/** So many objects are all remembered. To remember millions would cost more than the terms themselves. */
const EXACT_OBJECTS = 2 ** 17;
/** After that, on average one in this many words is, so a shared part is counted a few times at most. */
const WORDS_BETWEEN_MARKS = 64;
/** A term that shares its parts can be vast as a copy, so after this many steps copies share them too. */
const MOST_COPYING_STEPS = 2 ** 23;
const MATCH_CONTEXT_WORDS = 6;

/** What ERTS keeps outside the heaps and counts references to: a large binary, or a resource. */
export interface OffHeap {
  /** The same for all terms that share the block. */
  readonly identity: object;
  readonly bytes: number;
  /** A term that refers to it. */
  readonly term: Term;
}

/** A part of a binary keeps all of it. But which binaries share a slab or spare room is no fact of a run. */
export function offHeapOf(term: Bitstring): OffHeap | undefined {
  const { bytes, bitSize } = term;
  if (bitSize <= MAX_HEAP_BINARY_BYTES * 8) return undefined;
  if (isSlab(bytes) || isAppendBuffer(bytes)) return { identity: term, bytes: Math.ceil(bitSize / 8), term };
  return { identity: bytes, bytes: bytes.length, term };
}

/** Measures terms as they would lie on one heap of a 64-bit ERTS. */
export class Tape {
  words = 0;
  readonly offHeap = new Map<object, OffHeap>();
  private readonly marked = new Set<object>();
  private readonly pending: Term[] = [];
  private steps = 0;
  private nextMark = 0;
  private seed = 1;

  constructor(
    private readonly origin: Origin,
    /** Terms that lie elsewhere. */
    private readonly literals?: ReadonlySet<Term>,
  ) {}

  /** A part that has been measured before is not measured again. */
  add(term: Term): void {
    this.walk(term, false);
  }

  /** As a message or a row of a table, which shares nothing. */
  addCopy(term: Term): void {
    this.walk(term, true);
  }

  addMatchContext(context: MatchContext): void {
    const rest = offHeapOf(new Bitstring(context.bytes, context.position, context.end - context.position));
    this.words += MATCH_CONTEXT_WORDS;
    if (rest?.identity === context.bytes) this.note(rest);
  }

  private walk(root: Term, isCopy: boolean): void {
    const { pending, marked, literals } = this;
    for (let term: Term | undefined = root; term !== undefined; term = pending.pop()) {
      if (typeof term !== 'object') {
        if (typeof term === 'bigint') this.words += flatSize(term);
        continue;
      }
      if (term === NIL || term instanceof Atom || literals?.has(term)) continue;
      // Whether two floats are one object depends on the tier that computed them.
      const isShared = !(term instanceof Float) && (!isCopy || ++this.steps > MOST_COPYING_STEPS);
      if (isShared && marked.has(term)) continue;
      this.words += ownWords(term, this.origin, pending);
      if (isShared && this.words >= this.nextMark) this.mark(term);
      if (term instanceof Bitstring) this.note(offHeapOf(term));
      else if (term instanceof Reference && term.resource !== undefined) {
        const bytes = (term.resource as Partial<Weighty>).heldBytes;
        if (bytes !== undefined) this.note({ identity: term.resource, bytes, term });
      }
    }
  }

  private note(block: OffHeap | undefined): void {
    if (block !== undefined && !this.offHeap.has(block.identity)) this.offHeap.set(block.identity, block);
  }

  /** The gaps vary, so that no regular structure keeps the marks off one of its parts. */
  private mark(term: object): void {
    if (this.marked.add(term).size < EXACT_OBJECTS) return;
    this.seed = (Math.imul(this.seed, 1_664_525) + 1_013_904_223) | 0;
    this.nextMark = this.words + ((this.seed >>> 16) % (2 * WORDS_BETWEEN_MARKS));
  }
}
