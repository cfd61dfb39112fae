// The syntax of one term in a crash dump. The parts of a term are immediate, or pointers to other lines.
import {
  atom,
  binaryOf,
  Cons,
  type DecodingContext,
  DecodingTooLarge,
  decodeLatin1,
  decodeTerm,
  Float,
  isTuple,
  mapOf,
  NIL,
  normalizeInteger,
  Pid,
  Port,
  type Term,
  UNNAMED_ORIGIN,
} from '@beamscope/term';
import { decodeBase64 } from '@beamscope/vm/observing';
import { digitOf } from './heap.ts';
import { LINE_FEED, textOf } from './text.ts';

/** These stand where a term cannot be shown. */
export const MISSING = atom('(not in the dump)');
export const LEFT_OUT = atom('(left out)');
export const DAMAGED = atom('(damaged)');

const LONGEST_INTEGER = 1_300_000;
const LONGEST_ATOM = 1020;

export class Pointer {
  constructor(readonly address: number) {}
}

export type Part = Term | Pointer;

export type Line =
  | { readonly parts: readonly Part[]; build(parts: Term[]): Term }
  | { readonly binary: number; readonly offset: number; readonly size: number };

class Damage extends Error {}

function check(condition: boolean): asserts condition {
  if (!condition) throw new Damage();
}

const whole = (term: Part): Line => ({ parts: [term], build: ([built]) => built });

/** The pairs under a node of a large map, which are list cells in nested tuples. */
function pairsIn(nodes: readonly Term[], size: number): Term {
  const pairs: [Term, Term][] = [];
  const pending = [...nodes];
  // Nodes that are shared would make the walk endless.
  for (let steps = 0; pending.length > 0 && steps <= Math.min(16 * size + 16, 2 ** 22); steps++) {
    const node = pending.pop() as Term;
    if (node instanceof Cons) pairs.push([node.head, node.tail]);
    else if (!isTuple(node)) pairs.push([node, node]);
    else for (const part of node.slice(0, 16)) pending.push(part);
  }
  return mapOf(pairs);
}

export class LineReader {
  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
    private readonly context: DecodingContext,
  ) {}

  /** A line that makes no sense stands for `DAMAGED`. */
  read(): Line {
    try {
      return this.line();
    } catch (error) {
      if (error instanceof Damage || error instanceof DecodingTooLarge) return whole(DAMAGED);
      throw error;
    }
  }

  private line(): Line {
    if (this.takes('l')) {
      const head = this.part();
      check(this.takes('|'));
      return { parts: [head, this.part()], build: ([first, rest]) => new Cons(first, rest) };
    }
    if (this.takes('t') || this.takes('Mn')) return { parts: this.parts(this.count()), build: (parts) => parts };
    if (this.takes('Mf')) {
      const size = this.count();
      const keyPart = this.part();
      check(this.takes(':'));
      const build = ([keys, ...values]: Term[]) =>
        isTuple(keys) && keys.length === size
          ? mapOf(keys.map((key, at) => [key, values[at]]))
          : isTuple(keys)
            ? DAMAGED
            : keys;
      return { parts: [keyPart].concat(this.parts(size)), build };
    }
    if (this.takes('Mh')) {
      const size = this.count();
      return { parts: this.parts(this.count()), build: (nodes) => pairsIn(nodes, size) };
    }
    if (this.takes('Yc') || this.takes('Ys')) return { binary: this.count(), offset: this.count(), size: this.hex() };
    if (this.takes('Yh')) return whole(binaryOf(this.base64()));
    if (this.takes('E')) return whole(decodeTerm(this.base64(), this.context)?.term ?? DAMAGED);
    if (this.takes('F')) {
      const value = Number(decodeLatin1(this.take(this.count())));
      check(Number.isFinite(value));
      return whole(new Float(value));
    }
    return whole(this.takes('B') ? this.integer() : this.part());
  }

  private parts(count: number): Part[] {
    const parts: Part[] = [];
    while (parts.length < count) {
      check(parts.length === 0 || this.takes(','));
      parts.push(this.part());
    }
    return parts;
  }

  private part(): Part {
    if (this.takes('H')) return new Pointer(this.hex());
    if (this.takes('I')) return this.integer();
    if (this.takes('N')) return NIL;
    if (this.takes('A')) {
      const length = this.count();
      check(length <= LONGEST_ATOM);
      return atom(textOf(this.take(length)));
    }
    if (this.takes('D')) return this.distributed();
    const isPid = this.takes('P');
    check(isPid || this.takes('p'));
    const [text, node, number, serial] = this.match(/^(?:#Port)?<(\d+)\.(\d+)(?:\.(\d+))?>/, 60);
    this.at += text.length;
    // All that a dump says of another node is its number.
    const origin = node === '0' ? UNNAMED_ORIGIN : { name: atom(node), creation: 0 };
    return isPid ? new Pid(origin, Number(number), Number(serial ?? 0)) : new Port(origin, Number(number));
  }

  /** A message from another node that its receiver has not looked at. It may refer to atoms of the connection. */
  private distributed(): Term {
    for (let count = this.count(); count > 0; count--) {
      check(this.takes('A'));
      this.take(this.count());
    }
    check(this.takes('E'));
    const bytes = this.base64();
    const withVersion = new Uint8Array(bytes.length + 1).fill(131, 0, 1);
    withVersion.set(bytes, 1);
    return (
      decodeTerm(bytes[0] === 131 ? bytes : withVersion, this.context)?.term ??
      atom('(from another node, still encoded)')
    );
  }

  private integer(): Term {
    const isNegative = this.takes('-');
    const isHex = this.takes('16#');
    const start = this.at;
    while (digitOf(this.bytes[this.at]) >= 0 && (isHex || this.bytes[this.at] <= 57)) this.at++;
    check(this.at > start && this.at - start <= LONGEST_INTEGER);
    const magnitude = BigInt(`${isHex ? '0x' : ''}${decodeLatin1(this.bytes, start, this.at)}`);
    return normalizeInteger(isNegative ? -magnitude : magnitude);
  }

  private base64(): Uint8Array {
    const size = this.count();
    const characters = this.take(Math.ceil(size / 3) * 4);
    check(!characters.includes(LINE_FEED));
    return decodeBase64(characters, size) as Uint8Array;
  }

  private match(pattern: RegExp, longest: number): RegExpExecArray {
    const found = pattern.exec(decodeLatin1(this.bytes.subarray(this.at, this.at + longest)));
    check(found !== null);
    return found;
  }

  private hex(): number {
    const start = this.at;
    let value = 0;
    for (; digitOf(this.bytes[this.at]) >= 0; this.at++) value = value * 16 + digitOf(this.bytes[this.at]);
    check(this.at > start && this.at - start <= 16);
    return value;
  }

  /** A number and its colon. */
  private count(): number {
    const value = this.hex();
    check(this.takes(':'));
    return value;
  }

  private take(length: number): Uint8Array {
    check(this.at + length <= this.bytes.length);
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  private takes(text: string): boolean {
    for (let index = 0; index < text.length; index++)
      if (this.bytes[this.at + index] !== text.charCodeAt(index)) return false;
    this.at += text.length;
    return true;
  }
}
