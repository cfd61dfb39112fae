import { type Bitstring, bytesOf, type Pid, type Term } from '@beamscope/term';
import {
  type Z_FlushMode,
  Z_NO_FLUSH,
  Z_OK,
  type Z_Strategy,
  ZStream,
  zlibDeflate,
  zlibDeflateInit2,
  zlibInflate,
} from 'pako';
import { crc32 } from '../bifs/data/checksums.ts';
import type { Weighty } from '../memory/scales.ts';
import { deepCopy } from '../state/deep-copy.ts';
import { type History, Versioned } from '../state/history.ts';

export type Mode = 'idle' | 'deflate' | 'inflate' | 'closed';

/** What to do with input after the end of a compressed stream, numbered as in zlib.erl. */
export enum AfterEnd {
  Error,
  Reset,
  Cut,
}

export interface Progress {
  readonly status: number;
  readonly consumed: number;
  readonly output: Uint8Array;
}

const NO_BYTES = new Uint8Array(0);
const DEFLATED = 8;
/** The window and the tables of a codec, with the default settings. */
export const CODEC_BYTES = 2 ** 18;
/** The fields of pako's state that zlib's `deflateParams` sets. pako lacks that function. */
const TUNING = ['level', 'strategy', 'good_match', 'max_lazy_match', 'nice_match', 'max_chain_length'];

/** What `zlib:open/0` refers to. */
export class ZlibStream extends Versioned implements Weighty {
  mode: Mode = 'idle';
  codec = new ZStream();
  /** Waits for the codec. The bytes themselves are never changed. */
  input: Uint8Array[] = [];
  /** Output that zlib.erl keeps between calls. */
  stash: Term | undefined = undefined;
  isRaw = false;
  hasEnded = false;
  afterEnd = AfterEnd.Cut;
  /** Of a raw stream's uncompressed side. This and the next serve functions that OTP 27 removed. */
  checksum = 0;
  bufferSize = 4000;

  constructor(
    history: History,
    public owner: Pid,
  ) {
    super(history);
  }

  get heldBytes(): number {
    return this.mode === 'deflate' || this.mode === 'inflate' ? CODEC_BYTES : 0;
  }

  override snapshot(): object {
    return { ...this, codec: deepCopy(this.codec), input: [...this.input] };
  }

  enqueue(binary: Bitstring): void {
    if (binary.bitSize > 0) this.input.push(bytesOf(binary));
  }

  forgetInput(): void {
    this.input = [];
    this.stash = undefined;
  }

  /** Runs the codec on some of the input. It flushes only once all input is taken. */
  step(inputLimit: number, outputLimit: number, flush: Z_FlushMode): Progress {
    const { codec, input } = this;
    const run = this.mode === 'deflate' ? zlibDeflate : zlibInflate;
    const buffer = new Uint8Array(outputLimit);
    const block = input[0]?.subarray(0, inputLimit) ?? NO_BYTES;
    Object.assign(codec, { input: block, next_in: 0, avail_in: block.length });
    Object.assign(codec, { output: buffer, next_out: 0, avail_out: outputLimit });
    let status = block.length > 0 ? run(codec, Z_NO_FLUSH) : Z_OK;
    const consumed = block.length - codec.avail_in;
    if (consumed === input[0]?.length) input.shift();
    else if (consumed > 0) input[0] = input[0].subarray(consumed);
    if (status === Z_OK && input.length === 0 && codec.avail_out > 0) status = run(codec, flush);
    const output = buffer.slice(0, outputLimit - codec.avail_out);
    Object.assign(codec, { input: NO_BYTES, avail_in: 0, output: NO_BYTES });
    if (this.isRaw)
      this.checksum = crc32(this.checksum, this.mode === 'deflate' ? block.subarray(0, consumed) : output);
    return { status, consumed, output };
  }

  /** The caller has flushed all output. */
  retune(level: number, strategy: Z_Strategy): number {
    const model = new ZStream();
    const status = zlibDeflateInit2(model, level, DEFLATED, 9, 1, strategy);
    if (status === Z_OK) for (const field of TUNING) this.codec.state[field] = model.state[field];
    return status;
  }

  /** The latest output of an inflation, which its codec keeps in a ring. */
  window(): Uint8Array {
    const { window, whave, wnext } = this.codec.state as { window: Uint8Array; whave: number; wnext: number };
    return Uint8Array.from({ length: whave }, (_, at) => window[(wnext + at) % whave]);
  }
}
