/** A term as JavaScript sees it. A string only goes in, as a UTF-8 binary. */
export type Value =
  | number
  | bigint
  | boolean
  | string
  | Uint8Array
  | Atom
  | Float
  | Tuple
  | Handle
  | Resource
  | readonly Value[]
  | ReadonlyMap<Value, Value>;

const atoms = new Map<string, Atom>();
let newAtom: (name: string) => Atom;

/** There is one for each name, so `===` compares them. */
export class Atom {
  static {
    newAtom = (name) => new Atom(name);
  }

  declare private readonly nominal: never;

  private constructor(readonly name: string) {
    Object.freeze(this);
  }
}

export function atom(name: string): Atom {
  if (typeof name !== 'string') throw new TypeError(`The name of an atom must be a string, not ${typeof name}`);
  const found = atoms.get(name) ?? newAtom(name);
  atoms.set(name, found);
  return found;
}

/** It keeps 2.0 apart from 2. */
export class Float {
  declare private readonly nominal: never;

  constructor(readonly value: number) {
    Object.freeze(this);
  }
}

export const float = (value: number): Float => new Float(value);

export class Tuple {
  declare private readonly nominal: never;

  constructor(readonly elements: readonly Value[]) {
    Object.freeze(this);
  }
}

export const tuple = (...elements: Value[]): Tuple => new Tuple(elements);

/** A term that has no likeness in JavaScript. It can go back to its node. Equal pids, ports and references are `===`. */
export abstract class Handle {
  declare private readonly nominal: never;
  abstract readonly kind: 'pid' | 'port' | 'reference' | 'fun' | 'bitstring' | 'improperList' | 'record';
  /** As Erlang prints it. */
  abstract toString(): string;
}

/** Anything of JavaScript's. Erlang sees a reference, and gives back this same object. */
export class Resource<Held = unknown> {
  declare private readonly nominal: never;

  constructor(readonly value: Held) {
    Object.freeze(this);
  }
}
