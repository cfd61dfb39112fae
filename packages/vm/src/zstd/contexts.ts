// The library works on whole frames, so a stream gathers its input until it has one.
import { Bitstring, bytesOf, type Pid } from '@beamscope/term';
import { concatBytes } from '@noble/hashes/utils.js';
import { extend } from '../bits/construction.ts';
import { LIMITS } from '../limits.ts';
import type { Weighty } from '../memory/scales.ts';
import { type History, Versioned } from '../state/history.ts';
import {
  CHECKSUM_SIZE,
  checksumOf,
  findBlocks,
  type Header,
  LARGEST_BLOCK,
  readHeader,
  writeHeader,
} from './frames.ts';
import { compress, decompress, ZstdError } from './library.ts';

const NO_BYTES = new Uint8Array(0);
const NO_BITS = new Bitstring(NO_BYTES, 0, 0);
const EMPTY_LAST_BLOCK = Uint8Array.of(1, 0, 0);
const TOO_LARGE = 'Allocation error : not enough memory';

export class Dictionary {
  constructor(
    readonly bytes: Uint8Array,
    /** It overrides that of a context. */
    readonly level?: number,
  ) {}
}

const NO_DICTIONARY = new Dictionary(NO_BYTES);

/** Whoever assigns to a field calls `willChange` first. */
export abstract class Context extends Versioned implements Weighty {
  isClosed = false;
  /** Whether a frame has begun, after which most parameters are fixed. */
  isBusy = false;
  dictionary = NO_DICTIONARY;
  private gathered = NO_BITS;

  constructor(
    history: History,
    readonly owner: Pid,
    public parameters: Readonly<Record<string, number>>,
  ) {
    super(history);
  }

  get heldBytes(): number {
    return this.gathered.bytes.length + this.dictionary.bytes.length;
  }

  reset(): void {
    this.isBusy = false;
    this.gathered = NO_BITS;
  }

  /** Gives all the input that waits. */
  protected gather(input: Uint8Array): Uint8Array {
    const size = this.gathered.bitSize / 8;
    if (size + input.length > LIMITS.bitstringBytes) throw new ZstdError(TOO_LARGE);
    this.isBusy = true;
    this.gathered = extend(this.gathered, 8 * (size + input.length));
    this.gathered.bytes.set(input, this.gathered.bitOffset / 8 + size);
    return bytesOf(this.gathered);
  }
}

export class Compressor extends Context {
  pledgedSize: number | undefined = undefined;

  override reset(): void {
    super.reset();
    this.pledgedSize = undefined;
  }

  add(input: Uint8Array): Uint8Array {
    this.gather(input);
    return NO_BYTES;
  }

  /** Makes all input so far readable, in a frame of its own. */
  flush(input: Uint8Array): Uint8Array {
    const content = this.gather(input);
    const { pledgedSize } = this;
    this.reset();
    this.isBusy = true;
    if (pledgedSize !== undefined) this.pledgedSize = pledgedSize - content.length;
    return content.length === 0 ? NO_BYTES : this.frameOf(content, false);
  }

  finish(input: Uint8Array): Uint8Array {
    const isWhole = !this.isBusy;
    const content = this.gather(input);
    const { pledgedSize } = this;
    if (!isWhole && pledgedSize !== undefined && pledgedSize !== content.length)
      throw new ZstdError('Src size is incorrect');
    this.reset();
    return this.frameOf(content, isWhole || pledgedSize !== undefined);
  }

  private frameOf(content: Uint8Array, knowsSize: boolean): Uint8Array {
    const { compressionLevel, contentSizeFlag, checksumFlag, dictIDFlag } = this.parameters;
    const frame = compress(content, this.dictionary.bytes, this.dictionary.level ?? compressionLevel);
    const made = readHeader(frame) as Header;
    const header = writeHeader({
      ...made,
      contentSize: knowsSize && contentSizeFlag ? content.length : undefined,
      dictionaryId: dictIDFlag ? made.dictionaryId : 0,
      hasChecksum: checksumFlag === 1,
    });
    return concatBytes(header, frame.subarray(made.size), checksumFlag ? checksumOf(content) : NO_BYTES);
  }
}

interface Output {
  readonly parts: Uint8Array[];
  size: number;
}

export class Decompressor extends Context {
  /** How much of the present frame's content has been given out. */
  private givenSize = 0;

  override reset(): void {
    super.reset();
    this.givenSize = 0;
  }

  add(input: Uint8Array, isLast: boolean): Uint8Array {
    const output: Output = { parts: [], size: 0 };
    const all = this.gather(input);
    let rest = all;
    for (let header = readHeader(rest); header !== undefined; header = readHeader(rest)) {
      const size = header.isSkippable
        ? header.size + (header.contentSize ?? 0)
        : this.read(rest, header, isLast, output);
      if (size > rest.length) break;
      rest = rest.subarray(size);
      this.givenSize = 0;
    }
    if (rest !== all) {
      super.reset();
      if (rest.length > 0) this.gather(rest);
    }
    const joined = new Uint8Array(output.size);
    output.parts.reduce((at, part) => {
      joined.set(part, at);
      return at + part.length;
    }, 0);
    return joined;
  }

  /** Adds what it can of a frame's content, and gives the size of the frame, which is infinite until it is known. */
  private read(bytes: Uint8Array, header: Header, isLast: boolean, output: Output): number {
    const { count, end, hasLast } = findBlocks(bytes, header.size);
    const size = hasLast ? end + (header.hasChecksum ? CHECKSUM_SIZE : 0) : Number.POSITIVE_INFINITY;
    const isWhole = size <= bytes.length;
    const isOnePass = isWhole && header.contentSize !== undefined && header.contentSize <= LARGEST_BLOCK;
    if (!isOnePass && header.windowSize > 2 ** this.parameters.windowLogMax)
      throw new ZstdError('Frame requires too much memory for decoding');
    // Input that ends with a block has been flushed by its writer, whose reader may be waiting for it.
    if (!isWhole && !(count > 0 && (isLast || end === bytes.length))) return size;
    const frame = isWhole
      ? bytes.subarray(0, size)
      : concatBytes(
          writeHeader({ ...header, contentSize: undefined, hasChecksum: false }),
          bytes.subarray(header.size, end),
          hasLast ? NO_BYTES : EMPTY_LAST_BLOCK,
        );
    const room = LIMITS.bitstringBytes - output.size;
    const content = decompress(frame, this.dictionary.bytes, Math.min(count * LARGEST_BLOCK, room));
    output.parts.push(content.subarray(this.givenSize));
    output.size += content.length - this.givenSize;
    this.givenSize = content.length;
    return size;
  }
}
