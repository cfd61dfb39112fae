import type { DumpFile } from '../api.ts';
import type { Span } from './dump-index.ts';
import { COLON, LINE_FEED, readBytes } from './text.ts';

/** Of a larger section, only the start is read. */
export const LARGEST_SECTION = 2 ** 28;

export const readSection = (file: DumpFile, span: Span | undefined): Promise<Uint8Array> =>
  readBytes(file, span?.start ?? 0, span ? Math.min(span.end, span.start + LARGEST_SECTION) : 0);

/** The value of a hexadecimal digit, or -1. */
export function digitOf(byte: number): number {
  if (byte >= 48 && byte <= 57) return byte - 48;
  return (byte | 32) >= 97 && (byte | 32) <= 102 ? (byte | 32) - 87 : -1;
}

/** Where each whole line starts. */
export function forEachLine(bytes: Uint8Array, visit: (start: number) => void): void {
  for (let at = 0, start = 0; at < bytes.length; at++) {
    if (bytes[at] !== LINE_FEED) continue;
    if (at > start) visit(start);
    start = at + 1;
  }
}

/** The lines of a heap, by their addresses. A heap can have millions, so this is a hash table of bare offsets. */
export class Heap {
  /** One more than the start of a line, or 0. */
  private readonly slots: Uint32Array;
  private readonly shift: number;

  constructor(readonly bytes: Uint8Array) {
    let lineCount = 0;
    forEachLine(bytes, (start) => {
      if (this.addressAt(start) >= 0) lineCount++;
    });
    this.shift = Math.clz32(lineCount + (lineCount >> 1) + 2);
    this.slots = new Uint32Array(2 ** (32 - this.shift));
    forEachLine(bytes, (start) => {
      const address = this.addressAt(start);
      if (address >= 0) this.slots[this.slotOf(address)] = start + 1;
    });
  }

  /** Where the term of that line starts, or -1. */
  find(address: number): number {
    const start = this.slots[this.slotOf(address)] - 1;
    return start < 0 ? -1 : this.bytes.indexOf(COLON, start) + 1;
  }

  private slotOf(address: number): number {
    const { slots } = this;
    let slot = Math.imul((address / 8) ^ (address / 2 ** 35), 0x9e3779b1) >>> this.shift;
    while (slots[slot] !== 0 && this.addressAt(slots[slot] - 1) !== address) slot = (slot + 1) & (slots.length - 1);
    return slot;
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
