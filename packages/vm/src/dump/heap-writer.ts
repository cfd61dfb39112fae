// Terms, as a crash dump has them: each that is not immediate is a line under a made-up address.
import {
  Atom,
  Bitstring,
  bytesOf,
  Cons,
  EncodingTooLarge,
  encodeTerm,
  encodeUtf8,
  Float,
  isFixnum,
  isTuple,
  MAX_HEAP_BINARY_BYTES,
  NIL,
  type Origin,
  Pid,
  Port,
  type Term,
  TermMap,
} from '@beamscope/term';
import { encodeBase64 } from './base64.ts';

/** An engine's map holds no more than twice this. Readers take a pointer that leads nowhere for an incomplete heap. */
const MOST_OBJECTS = 2 ** 23;
/** A multiple of three, so that the pieces join. */
const BINARY_PIECE = 3 * 2 ** 16;
const FIRST_ADDRESS = 0x10000;

export const hex = (number: number): string => number.toString(16).toUpperCase();

/** Writes the heaps of one dump, and at last the large binaries that they share. */
export class HeapWriter {
  private nextAddress = FIRST_ADDRESS;
  private addresses = new Map<Term, number>();
  private readonly pending: Term[] = [];
  private readonly binaries = new Map<Bitstring, number>();

  constructor(
    private readonly origin: Origin,
    private readonly write: (text: string) => void,
  ) {}

  newAddress(): number {
    this.nextAddress += 16;
    return this.nextAddress;
  }

  /** The term itself if it is immediate, or else a pointer to a line that `writeHeap` will write. */
  refer(term: Term): string {
    if (term === NIL) return 'N';
    if (typeof term !== 'object' && isFixnum(term)) return `I${term}`;
    // A line break in an atom would end the line.
    if (term instanceof Atom && !/[\n\r]/.test(term.name)) return `A${hex(encodeUtf8(term.name).length)}:${term.name}`;
    if (term instanceof Pid && term.origin === this.origin) return `P<0.${term.number}.${term.serial}>`;
    if (term instanceof Port && term.origin === this.origin) return `p<0.${term.number}>`;
    let address = this.addresses.get(term);
    if (address === undefined) {
      address = this.newAddress();
      if (this.addresses.size < MOST_OBJECTS) {
        this.addresses.set(term, address);
        this.pending.push(term);
      }
    }
    return `H${hex(address)}`;
  }

  /** All that has been referred to since the last time. */
  writeHeap(): void {
    for (let term = this.pending.pop(); term !== undefined; term = this.pending.pop()) {
      const line = this.describe(term);
      if (line !== undefined) this.write(`${hex(this.addresses.get(term) as number)}:${line}\n`);
    }
    this.addresses = new Map();
  }

  writeBinaries(): void {
    for (const [binary, address] of this.binaries) {
      const bytes = bytesOf(binary);
      this.write(`=binary:${hex(address)}\n${hex(bytes.length)}:`);
      for (let at = 0; at < bytes.length; at += BINARY_PIECE)
        this.write(encodeBase64(bytes.subarray(at, at + BINARY_PIECE)));
      this.write('\n');
    }
  }

  private describe(term: Term): string | undefined {
    const all = (terms: readonly Term[]): string => terms.map((each) => this.refer(each)).join(',');
    const sized = (bytes: Uint8Array): string => `${hex(bytes.length)}:${encodeBase64(bytes)}`;
    if (term instanceof Cons) return `l${this.refer(term.head)}|${this.refer(term.tail)}`;
    if (isTuple(term)) return `t${hex(term.length)}:${all(term)}`;
    if (typeof term !== 'object') return `B${term}`;
    if (term instanceof TermMap) return `Mf${hex(term.size)}:${this.refer(term.keys())}:${all(term.values())}`;
    if (term instanceof Float) {
      const digits = `${Object.is(term.value, -0) ? '-' : ''}${term.value.toExponential(20)}`;
      return `F${hex(digits.length)}:${digits}`;
    }
    if (term instanceof Bitstring && term.bitSize % 8 === 0) {
      if (term.bitSize <= 8 * MAX_HEAP_BINARY_BYTES) return `Yh${sized(bytesOf(term))}`;
      const address = this.binaries.get(term) ?? this.newAddress();
      this.binaries.set(term, address);
      return `Yc${hex(address)}:0:${hex(term.bitSize / 8)}`;
    }
    try {
      return `E${sized(encodeTerm(term, { localOrigin: this.origin }))}`;
    } catch (error) {
      if (error instanceof EncodingTooLarge) return undefined;
      throw error;
    }
  }
}
