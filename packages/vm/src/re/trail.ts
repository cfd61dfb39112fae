/** What a frame does when backtracking reaches it, and its three operands. */
export enum Frame {
  /** register, earlier value */
  Undo,
  /** instruction, position */
  Choice,
  /** A greedy repeat: next instruction, position, least position */
  GiveBack,
  /** A lazy repeat: its instruction, position, how many more it may take */
  TakeMore,
  /** An atomic group or assertion: instruction for when it fails, position */
  Entry,
  /** The start of a call, which is forgotten here. */
  Call,
  /** A backtracking verb: its instruction, position, height of the branch for `(*THEN)` */
  Verb,
}

export const FRAME_SIZE = 4;
const INITIAL_SIZE = 1024;
/** 256 MiB. A match that needs more ends as if it had reached the recursion limit. */
export const MAX_FRAMES = 2 ** 24;
const LARGEST_KEPT = 2 ** 18;

let spareFrames = new Int32Array(INITIAL_SIZE);

/** The matcher's registers, and its stack of ways to go back. Only one is in use at a time. */
export class Trail {
  frames = spareFrames;
  height = 0;
  readonly registers: number[];

  constructor(registerCount: number) {
    this.registers = new Array(registerCount).fill(-1);
  }

  push(kind: Frame, first: number, second: number, third: number): void {
    const { height } = this;
    if (height === this.frames.length) this.grow();
    const { frames } = this;
    frames[height] = kind;
    frames[height + 1] = first;
    frames[height + 2] = second;
    frames[height + 3] = third;
    this.height = height + FRAME_SIZE;
  }

  private grow(): void {
    const grown = new Int32Array(this.frames.length * 2);
    grown.set(this.frames);
    this.frames = grown;
    if (grown.length <= LARGEST_KEPT) spareFrames = grown;
  }

  set(register: number, value: number): void {
    if (this.registers[register] === value) return;
    this.push(Frame.Undo, register, this.registers[register], 0);
    this.registers[register] = value;
  }

  /** Goes back to a height without trying any choice on the way. */
  unwindTo(height: number): void {
    const { frames } = this;
    while (this.height > height) {
      this.height -= FRAME_SIZE;
      if (frames[this.height] === Frame.Undo) this.registers[frames[this.height + 1]] = frames[this.height + 2];
    }
  }

  /** Drops the choices from a height up. What the registers held before can still come back. */
  cutTo(height: number): void {
    const { frames } = this;
    let kept = height;
    for (let at = height; at < this.height; at += FRAME_SIZE) {
      if (frames[at] !== Frame.Undo) continue;
      frames[kept] = Frame.Undo;
      frames[kept + 1] = frames[at + 1];
      frames[kept + 2] = frames[at + 2];
      kept += FRAME_SIZE;
    }
    this.height = kept;
  }
}
