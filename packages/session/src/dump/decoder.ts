import { atom, Bitstring, binaryOf, type DecodingContext, sliceBits, type Term, UNNAMED_ORIGIN } from '@beamscope/term';
import { decodeBase64 } from '@beamscope/vm/observing';
import type { DumpIndex } from './dump-index.ts';
import type { Heap } from './heap.ts';
import { DAMAGED, LEFT_OUT, type Line, LineReader, MISSING, type Part, Pointer } from './term-line.ts';
import { COLON, readBytes } from './text.ts';

/** How much is decoded of one term, and of all that are shown together. The rest is marked as left out. */
const MOST_PARTS = { ofOne: 300_000, ofAll: 1_500_000, atLeast: 500 };
const MOST_BINARY_BYTES = 2 ** 25;
/** Each large binary is a read of the file. */
const MOST_BINARIES = 2000;
const LONGEST_SIZE = 18;

interface Unfinished {
  readonly address: number | undefined;
  readonly parts: readonly Part[];
  readonly built: Term[];
  build(parts: Term[]): Term | Promise<Term>;
}

export async function readBinary(index: DumpIndex, address: number, offset: number, size: number): Promise<Term> {
  const span = index.binaries.get(address);
  if (span === undefined) return MISSING;
  const digits = span.start + (await readBytes(index.file, span.start, span.start + LONGEST_SIZE)).indexOf(COLON) + 1;
  const skipped = offset % 3;
  const start = digits + ((offset - skipped) / 3) * 4;
  const end = start + Math.ceil(((skipped + size) * 4) / 3);
  const bytes = end > span.end ? undefined : decodeBase64(await readBytes(index.file, start, end), skipped + size);
  return bytes ? binaryOf(bytes.subarray(skipped)) : MISSING;
}

/** Builds the terms of one process, from its heap and the literals. Nothing in it recurses. */
export class Decoder {
  /** What it has had to put in the place of terms. */
  readonly gaps = new Set<Term>();
  private readonly known = new Map<number, Term>();
  private readonly context: DecodingContext;
  private partsLeft = MOST_PARTS.ofAll;
  private bytesLeft = MOST_BINARY_BYTES;
  private binariesLeft = MOST_BINARIES;

  constructor(
    private readonly index: DumpIndex,
    private readonly heaps: readonly Heap[],
  ) {
    this.context = {
      atom,
      origin: (name, creation) => (name.name === index.nodeName ? UNNAMED_ORIGIN : { name, creation }),
      funDefinition: (described) => described,
      mostParts: MOST_PARTS.ofOne,
    };
  }

  /** The term that starts there. */
  async decode(bytes: Uint8Array, at: number): Promise<Term> {
    const { known } = this;
    const stopAt = this.partsLeft - Math.max(Math.min(this.partsLeft, MOST_PARTS.ofOne), MOST_PARTS.atLeast);
    const stack = [this.begin(undefined, new LineReader(bytes, at, this.context).read())];
    for (;;) {
      const top = stack[stack.length - 1];
      const { parts, built } = top;
      if (built.length === parts.length) {
        stack.pop();
        const result = top.build(built);
        const term = result instanceof Promise ? await result : result;
        if (term === DAMAGED || term === MISSING || term === LEFT_OUT) this.gaps.add(term);
        if (top.address !== undefined) known.set(top.address, term);
        if (stack.length === 0) return term;
        stack[stack.length - 1].built.push(term);
        continue;
      }
      const part = parts[built.length];
      const found = part instanceof Pointer ? known.get(part.address) : part;
      if (found !== undefined) built.push(found);
      else if (this.partsLeft <= stopAt) stack.push(this.gap(LEFT_OUT));
      else stack.push(this.follow((part as Pointer).address));
    }
  }

  private follow(address: number): Unfinished {
    const heap = this.heaps.find((each) => each.find(address) >= 0);
    if (heap === undefined) return this.gap(MISSING);
    // Only a damaged term holds itself.
    this.known.set(address, DAMAGED);
    return this.begin(address, new LineReader(heap.bytes, heap.find(address), this.context).read());
  }

  private gap(marker: Term): Unfinished {
    return { address: undefined, parts: [], built: [], build: () => marker };
  }

  private begin(address: number | undefined, line: Line): Unfinished {
    this.partsLeft -= 'parts' in line ? Math.max(line.parts.length, 1) : 1;
    if ('parts' in line) return { address, parts: line.parts, built: [], build: line.build };
    const { binary, offset, size } = line;
    if (!this.index.binaries.has(binary)) {
      // Before OTP 27, a part of a binary points to another term.
      const cut = ([parent]: Term[]): Term => {
        if (!(parent instanceof Bitstring)) return parent;
        return 8 * (offset + size) <= parent.bitSize ? sliceBits(parent, 8 * offset, 8 * size) : DAMAGED;
      };
      return { address, parts: [new Pointer(binary)], built: [], build: cut };
    }
    if (size > this.bytesLeft || --this.binariesLeft < 0) {
      this.gaps.add(LEFT_OUT);
      return this.gap([LEFT_OUT, atom('binary'), size]);
    }
    this.bytesLeft -= size;
    return { address, parts: [], built: [], build: () => readBinary(this.index, binary, offset, size) };
  }
}
