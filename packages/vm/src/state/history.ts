/**
 * A piece of mutable state that checkpoints can bring back. It keeps its identity and changes in
 * place; its first change after a checkpoint leaves a copy of its fields with the history.
 */
export abstract class Versioned {
  readonly bornIn: number;
  private savedIn: number;

  constructor(readonly history: History) {
    this.bornIn = history.epoch;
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

/** The other version of each piece that changed between two states. Undoing them turns them into their own redo. */
class Changes {
  /** Roughly how many words the copies take, without the terms that they share with the node. */
  words = 0;
  private readonly copies = new Map<Versioned, { snapshot: object; readonly words: number }>();

  add(piece: Versioned): void {
    if (this.copies.has(piece)) return;
    const snapshot = piece.snapshot();
    const words = wordsOf(snapshot, piece);
    this.copies.set(piece, { snapshot, words });
    this.words += words;
  }

  /** `carried` has the state that each piece would be in by now, so a long way touches a piece only once. */
  exchange(carried: Map<Versioned, object>): void {
    for (const [piece, copy] of this.copies) {
      const { snapshot } = copy;
      copy.snapshot = carried.get(piece) ?? piece.snapshot();
      carried.set(piece, snapshot);
    }
  }

  /** Adds the copies of pieces that these changes lack, if the pieces were there by the end of an epoch. */
  fillFrom(other: Changes, epoch: number): this {
    for (const [piece, copy] of other.copies) {
      if (piece.bornIn > epoch || this.copies.has(piece)) continue;
      this.copies.set(piece, copy);
      this.words += copy.words;
    }
    return this;
  }
}

const WORDS_PER_COPY = 12;
const WORDS_PER_MAP_ENTRY = 4;

function wordsOf(snapshot: object, piece: object): number {
  let words = WORDS_PER_COPY;
  for (const key in snapshot) {
    const field: unknown = snapshot[key as keyof object];
    words++;
    if (typeof field !== 'object' || field === piece[key as keyof object]) continue;
    if (Array.isArray(field)) words += field.length;
    else if (ArrayBuffer.isView(field)) words += field.byteLength / 8;
    else if (field instanceof Map || field instanceof Set) words += field.size * WORDS_PER_MAP_ENTRY;
  }
  return words;
}

/** A state that can be brought back. Only its history looks inside. */
export class Checkpoint {
  readonly children = new Set<Checkpoint>();

  constructor(
    public parent: Checkpoint | undefined,
    /** They lead to the parent if the present has grown from this checkpoint, and otherwise from the parent to here. */
    public changes: Changes,
    /** The epoch that it ended. */
    readonly epoch: number,
  ) {
    parent?.children.add(this);
  }

  get words(): number {
    return this.changes.words;
  }
}

/**
 * The checkpoints of the nodes that run together. A checkpoint costs what changed since the last.
 * They form a tree: running on from an earlier one leaves the later ones as they are.
 */
export class History {
  /** Never repeats, so that after any checkpoint or restore each piece is saved afresh. */
  epoch = 0;
  /** The checkpoint that the present state grew from. */
  private base: Checkpoint | undefined;
  private sinceBase = new Changes();
  private readonly restoreListeners: (() => void)[] = [];

  /** What the next checkpoint will cost. */
  get pendingWords(): number {
    return this.sinceBase.words;
  }

  save(piece: Versioned): void {
    if (this.base !== undefined) this.sinceBase.add(piece);
  }

  /** Marks the present, between time slices or in a freeze. */
  checkpoint(): Checkpoint {
    this.base = new Checkpoint(this.base, this.sinceBase, this.epoch);
    this.startEpoch();
    return this.base;
  }

  /** Goes to any checkpoint. What happened since the last one is dropped. */
  restore(target: Checkpoint): void {
    const [back, forth] = [lineOf(this.base), lineOf(target)];
    if (back.at(-1) !== forth.at(-1)) throw new RangeError('That checkpoint has been forgotten');
    while (back.length > 0 && back.at(-1) === forth.at(-1)) {
      back.pop();
      forth.pop();
    }
    const carried = new Map<Versioned, object>();
    this.sinceBase.exchange(carried);
    for (const { changes } of [...back, ...forth.reverse()]) changes.exchange(carried);
    for (const [piece, snapshot] of carried) piece.restore(snapshot);
    this.base = target;
    this.startEpoch();
    for (const listener of this.restoreListeners) listener();
  }

  /** Whatever `task` does to the state is undone when it ends. */
  aside<Result>(task: () => Result): Result {
    const start = this.checkpoint();
    try {
      return task();
    } finally {
      this.restore(start);
      this.forget(start);
    }
  }

  /** Gives a checkpoint up, and keeps those before and after it. It must not be one from which two futures part. */
  forget(checkpoint: Checkpoint): void {
    const { parent, changes, children } = checkpoint;
    const [child] = children;
    if (children.size + Number(checkpoint === this.base) > 1) throw new RangeError('Two futures part here');
    if (checkpoint === this.base) {
      this.sinceBase = parent ? changes.fillFrom(this.sinceBase, parent.epoch) : new Changes();
      this.base = parent;
    } else if (child !== undefined) {
      const leadsBack = lineOf(this.base).includes(child);
      if (parent === undefined) child.changes = new Changes();
      // On the way back, a piece that the parent never saw may stay as it is. That lets go of short-lived processes.
      else if (leadsBack) child.changes = changes.fillFrom(child.changes, parent.epoch);
      else child.changes.fillFrom(changes, Number.POSITIVE_INFINITY);
      child.parent = parent;
      parent?.children.add(child);
    }
    parent?.children.delete(checkpoint);
    checkpoint.parent = undefined;
    checkpoint.changes = new Changes();
    children.clear();
  }

  /** For caches that are derived from the state. */
  onRestore(listener: () => void): void {
    this.restoreListeners.push(listener);
  }

  private startEpoch(): void {
    this.sinceBase = new Changes();
    this.epoch++;
  }
}

/** A checkpoint, and all that it has grown from. */
function lineOf(checkpoint: Checkpoint | undefined): Checkpoint[] {
  const line: Checkpoint[] = [];
  for (let each = checkpoint; each !== undefined; each = each.parent) line.push(each);
  return line;
}
