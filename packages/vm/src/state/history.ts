/**
 * A piece of mutable state that checkpoints can bring back. It keeps its identity and changes in
 * place; its first change after a checkpoint leaves a copy of its fields with the history.
 */
export abstract class Versioned {
  private savedIn: number;

  constructor(readonly history: History) {
    this.savedIn = history.epoch;
  }

  /** Must precede every change to this object, or to a container that it owns. */
  willChange(): void {
    if (this.savedIn === this.history.epoch) return;
    this.savedIn = this.history.epoch;
    this.history.save(this);
  }

  /** The fields as they are now. A class that changes an array, map or buffer in place copies it here. */
  snapshot(): object {
    return { ...this };
  }

  /** Takes over the fields of a snapshot, which is not used again. */
  restore(snapshot: object): void {
    Object.assign(this, snapshot);
    this.savedIn = -1;
  }
}

/** The other version of each piece that changed between two checkpoints. */
type Changes = Map<Versioned, object>;

/** Counts from 0, in the order in which checkpoints were taken. */
export type Checkpoint = number;

/** The checkpoints of the nodes that run together. A checkpoint costs what changed since the last. */
export class History {
  /** Never repeats, so that after any checkpoint or restore each piece is saved afresh. */
  epoch = 0;
  /** Entry N leads between checkpoints N and N + 1: backwards if N < `base`, otherwise forwards. */
  private readonly spans: Changes[] = [];
  /** The checkpoint that the present state grew from, or -1 before the first. */
  private base: Checkpoint = -1;
  private sinceBase: Changes = new Map();
  private readonly restoreListeners: (() => void)[] = [];

  save(piece: Versioned): void {
    if (this.base >= 0) this.sinceBase.set(piece, piece.snapshot());
  }

  /** Marks the present, between time slices or in a freeze. Checkpoints of another future are dropped. */
  checkpoint(): Checkpoint {
    if (this.base >= 0) this.spans.splice(this.base, this.spans.length, this.sinceBase);
    this.startEpoch();
    return ++this.base;
  }

  /** Goes to an earlier or a later checkpoint. What happened since the last one is dropped. */
  restore(target: Checkpoint): void {
    if (this.base < 0 || target < 0 || target > this.spans.length) throw new RangeError(`No checkpoint ${target}`);
    exchange(this.sinceBase);
    while (this.base > target) exchange(this.spans[--this.base]);
    while (this.base < target) exchange(this.spans[this.base++]);
    this.startEpoch();
    for (const listener of this.restoreListeners) listener();
  }

  /** For caches that are derived from the state. */
  onRestore(listener: () => void): void {
    this.restoreListeners.push(listener);
  }

  private startEpoch(): void {
    this.sinceBase = new Map();
    this.epoch++;
  }
}

/** Undoing a span turns it into its own redo. */
function exchange(changes: Changes): void {
  for (const [piece, other] of changes) {
    changes.set(piece, piece.snapshot());
    piece.restore(other);
  }
}
