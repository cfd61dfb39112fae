import type { DumpFile } from '../api.ts';
import type { Span } from './dump-index.ts';
import { COLON, LINE_FEED, readBytes } from './text.ts';

/** Of a larger section, only the start is read. */
export const LARGEST_SECTION = 2 ** 28;

/** No line of a real heap is shorter, and most are four times as long, so a heap's table stays sparse. */
const SHORTEST_LINE = 8;
/** Only a damaged heap, with one address on many lines, needs more. */
const MOST_TRIES = 200;

export const readSection = (file: DumpFile, span: Span | undefined): Promise<Uint8Array> =>
  readBytes(file, span?.start ?? 0, span ? Math.min(span.end, span.start + LARGEST_SECTION) : 0);

/** The value of a hexadecimal digit, or -1. */
export function digitOf(byte: number): number {
  if (byte >= 48 && byte <= 57) return byte - 48;
  return (byte | 32) >= 97 && (byte | 32) <= 102 ? (byte | 32) - 87 : -1;
}

/** Where each whole line starts. */
export function forEachLine(bytes: Uint8Array, visit: (start: number) => void): void {
  for (let start = 0, end = bytes.indexOf(LINE_FEED); end >= 0; end = bytes.indexOf(LINE_FEED, start)) {
    if (end > start) visit(start);
    start = end + 1;
  }
}

/** The lines of a heap, by their addresses. A heap can have millions, so this is a hash table of bare offsets. */
export class Heap {
  /** One more than the start of a line, or 0. */
  private readonly slots: Uint32Array;
  private readonly shift: number;

  constructor(readonly bytes: Uint8Array) {
    const mostLines = Math.ceil(bytes.length / SHORTEST_LINE);
    this.shift = Math.clz32(mostLines + 1);
    const slots = new Uint32Array(2 ** (32 - this.shift));
    this.slots = slots;
    forEachLine(bytes, (start) => {
      const address = this.addressAt(start);
      if (address < 0) return;
      let slot = this.homeOf(address);
      for (let tries = 1; slots[slot] !== 0 && tries < MOST_TRIES; tries++) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = start + 1;
    });
  }

  /** Where the term of that line starts, or -1. */
  find(address: number): number {
    const { slots } = this;
    for (let slot = this.homeOf(address), tries = 0; slots[slot] !== 0 && tries < MOST_TRIES; tries++) {
      if (this.addressAt(slots[slot] - 1) === address) return this.bytes.indexOf(COLON, slots[slot]) + 1;
      slot = (slot + 1) & (slots.length - 1);
    }
    return -1;
  }

  private homeOf(address: number): number {
    const mixed = Math.imul((address / 8) ^ (address / 2 ** 35), 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> this.shift;
  }

  private addressAt(start: number): number {
    let address = 0;
    for (let at = start; at <= start + 16; at++) {
      const digit = digitOf(this.bytes[at]);
      if (digit < 0) return this.bytes[at] === COLON && at > start ? address : -1;
      address = address * 16 + digit;
    }
    return -1;
  }
}
