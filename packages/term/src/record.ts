import type { Atom } from './atom.ts';
import type { Term } from './types.ts';

/** What a native record keeps of its declaration, so that it outlives the code that made it. */
export class RecordShape {
  private readonly positions: ReadonlyMap<Term, number>;

  constructor(
    readonly module: Atom,
    readonly name: Atom,
    readonly isExported: boolean,
    /** In the order of the declaration. */
    readonly fields: readonly Atom[],
  ) {
    this.positions = new Map(fields.map((field, position) => [field, position]));
  }

  positionOf(field: Term): number | undefined {
    return this.positions.get(field);
  }
}

/** A record of OTP 29's `-record #name{...}`, which is a type of its own and no tuple. */
export class NativeRecord {
  constructor(
    readonly shape: RecordShape,
    /** One for each field of the shape. */
    readonly values: readonly Term[],
  ) {}

  get(field: Term): Term | undefined {
    const position = this.shape.positionOf(field);
    return position === undefined ? undefined : this.values[position];
  }
}
