import { type Atom, booleanAtom } from './atom.ts';
import type { Term, Tuple } from './types.ts';

/** What a native record keeps of its declaration, so that it outlives the code that made it. */
export class RecordShape {
  /** Two shapes are the same if these are equal. */
  readonly identity: Tuple;
  private readonly positions: ReadonlyMap<Term, number>;

  constructor(
    readonly module: Atom,
    readonly name: Atom,
    readonly isExported: boolean,
    /** In the order of the declaration. */
    readonly fields: readonly Atom[],
  ) {
    this.identity = [module, name, booleanAtom(isExported), ...fields];
    this.positions = new Map(fields.map((field, position) => [field, position]));
  }

  get hasDistinctFields(): boolean {
    return this.positions.size === this.fields.length;
  }

  /** What a 64-bit ERTS needs for it: the names, and a tuple with the order of the fields. */
  get words(): number {
    const count = this.fields.length;
    return 6 + count + (count === 0 ? 0 : 1 + count);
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
