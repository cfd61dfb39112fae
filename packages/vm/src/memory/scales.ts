import {
  Atom,
  Bitstring,
  Cons,
  FlatMap,
  HashMap,
  isSlab,
  LocalFun,
  NativeRecord,
  NIL,
  Reference,
} from '@beamscope/term';
import { MatchContext } from '../bits/matching.ts';
import { Site } from '../execution/stack.ts';
import { BYTES, bignumBytes } from './sizes.ts';

/** What a magic reference stands for, if it can be large. */
export interface Weighty {
  readonly heldBytes: number;
}

/** On average, one object in this many bytes is remembered. */
const BYTES_BETWEEN_MARKS = 512;
/** An engine's set holds no more than twice this. */
const MOST_MARKS = 2 ** 23;

const ELEMENTS_AT_ONCE = 64;

/** The rest of a long array, which waits as one item so that weighing needs little memory of its own. */
class Remainder {
  constructor(
    readonly elements: readonly unknown[],
    readonly start: number,
  ) {}
}

/**
 * Adds up the memory that terms take here. To remember every object would cost more than the terms
 * themselves, so it remembers a sample, and the larger ones more often. A part that is shared is
 * then counted a few times at most, before the walk meets something that it remembers.
 */
export class Scales {
  /** How many objects and slots have been looked at, which is what weighing has cost. */
  steps = 0;
  private readonly marked = new Set<object>();
  private readonly pending: object[] = [];
  private bytes = 0;
  private nextMark = 0;
  private seed = 1;
  private lastBignum = 0n;

  /** The bytes that a term, or an array of slots, adds to what has been weighed. */
  weigh(root: unknown): number {
    const { pending, marked } = this;
    const before = this.bytes;
    this.take(root);
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (marked.has(next)) continue;
      if (next instanceof Remainder) {
        this.takeElements(next.elements, next.start);
        continue;
      }
      const ownBytes = this.open(next);
      this.bytes += ownBytes;
      if (this.bytes >= this.nextMark) this.mark(next);
    }
    return this.bytes - before;
  }

  private take(part: unknown): void {
    this.steps++;
    if (typeof part === 'object') {
      if (part !== NIL && !(part instanceof Atom || part instanceof Site)) this.pending.push(part as object);
    } else if (typeof part === 'bigint' && part !== this.lastBignum) {
      // A bignum has no identity, so only a run of equal ones counts as shared.
      this.lastBignum = part;
      this.bytes += bignumBytes(part);
    }
  }

  private takeElements(elements: readonly unknown[], start: number): void {
    const end = Math.min(elements.length, start + ELEMENTS_AT_ONCE);
    if (end < elements.length) this.pending.push(new Remainder(elements, end));
    let previous: unknown;
    for (let at = start; at < end; at++) {
      if (elements[at] !== previous) this.take(elements[at]);
      else this.steps++;
      previous = elements[at];
    }
  }

  /** Takes the parts of an object, and gives its size without them. */
  private open(object: object): number {
    if (object instanceof Cons) {
      this.take(object.tail);
      this.take(object.head);
      return BYTES.cell;
    }
    if (Array.isArray(object)) {
      this.takeElements(object, 0);
      return BYTES.object + BYTES.slot * object.length;
    }
    if (object instanceof Bitstring || object instanceof MatchContext) {
      if (isSlab(object.bytes)) return BYTES.object + (object instanceof Bitstring ? object.bitSize >>> 3 : 0);
      this.weighBuffer(object.bytes);
    } else if (object instanceof FlatMap) {
      this.take(object.sortedKeys);
      this.take(object.sortedValues);
    } else if (object instanceof HashMap) this.take(object.root);
    else if (object instanceof LocalFun) this.take(object.environment);
    else if (object instanceof NativeRecord) this.take(object.values);
    else if (object instanceof Reference) return this.weighReference(object);
    return BYTES.object;
  }

  private weighReference({ resource }: Reference): number {
    if (resource === undefined || this.marked.has(resource)) return BYTES.reference;
    this.mark(resource);
    return BYTES.reference + BYTES.record + ((resource as Partial<Weighty>).heldBytes ?? 0);
  }

  /** A part of a binary keeps all of it. */
  private weighBuffer(buffer: Uint8Array): void {
    if (this.marked.has(buffer)) return;
    this.bytes += BYTES.record + buffer.length;
    if (buffer.length >= BYTES_BETWEEN_MARKS) this.marked.add(buffer);
  }

  /** The gaps vary, so that no regular structure keeps the marks off one of its parts. */
  private mark(object: object): void {
    if (this.marked.size >= MOST_MARKS) this.marked.clear();
    this.marked.add(object);
    this.seed = (Math.imul(this.seed, 1_664_525) + 1_013_904_223) | 0;
    this.nextMark = this.bytes + ((this.seed >>> 16) % (2 * BYTES_BETWEEN_MARKS));
  }
}
