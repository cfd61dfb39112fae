// What the translator and the interpreter both know, at an instruction, about the frame.
import { damaged } from '@beamscope/beam';

/** A `try` or `catch` that is in force. */
export interface Protection {
  readonly label: number;
  readonly kind: 'try' | 'catch';
  readonly outer: Protection | undefined;
}

export interface FrameState {
  readonly size: number;
  readonly protection: Protection | undefined;
}

/** An instruction as one path reaches it. */
export interface Place {
  /** In the Code chunk. */
  readonly position: number;
  /** The operand of the last `line` instruction. */
  readonly line: number;
  readonly frame: FrameState;
}

export const NO_FRAME: FrameState = { size: 0, protection: undefined };

const LARGEST_FRAME = 1024;

export function resized({ protection }: FrameState, size: number): FrameState {
  if (size < 0 || size > LARGEST_FRAME) throw damaged(`a frame has ${size} slots`);
  return { size, protection };
}

export const protectedBy = ({ size, protection }: FrameState, kind: Protection['kind'], label: number): FrameState => ({
  size,
  protection: { label, kind, outer: protection },
});

export const unprotected = ({ size, protection }: FrameState): FrameState => ({ size, protection: protection?.outer });

/** Slots count from the bottom of the frame, so `trim` moves nothing. */
export function slotOf({ size }: FrameState, yIndex: number): number {
  if (yIndex >= size) throw damaged(`an instruction uses y(${yIndex}) in a frame of ${size}`);
  return size - 1 - yIndex;
}

/** Only the code for an error is shared among frames of several sizes, so sound code stays far below this. */
const MOST_FRAMES_AT_A_POSITION = 256;

interface Entry<Value> {
  readonly frame: FrameState;
  readonly value: Value;
  readonly other: Entry<Value> | undefined;
  readonly count: number;
}

export class PlaceMap<Value> {
  private readonly entries = new Map<number, Entry<Value>>();

  get({ position, frame }: Place): Value | undefined {
    for (let entry = this.entries.get(position); entry !== undefined; entry = entry.other) {
      const { size, protection } = entry.frame;
      if (size === frame.size && protection?.label === frame.protection?.label) return entry.value;
    }
    return undefined;
  }

  add({ position, frame }: Place, value: Value): Value {
    const other = this.entries.get(position);
    const count = (other?.count ?? 0) + 1;
    if (count > MOST_FRAMES_AT_A_POSITION) throw damaged('a frame has no settled size');
    this.entries.set(position, { frame, value, other, count });
    return value;
  }
}
