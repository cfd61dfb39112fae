declare const generated: unique symbol;

/** A piece of JavaScript that we made. Text from a module never has this type. */
export type Code = string & { readonly [generated]: true };

export type Step =
  | Code
  | { readonly kind: 'branch'; readonly condition: Code; readonly target: Block }
  | { readonly kind: 'jump'; readonly target: Block }
  | {
      readonly kind: 'select';
      readonly value: Code;
      readonly cases: ReadonlyMap<Block, Code[]>;
      readonly otherwise: Block;
    }
  /** A tail call of the function itself, whose parameters already hold the new arguments. */
  | { readonly kind: 'restart' };

/** Straight code with one way in. Its last step jumps, selects, restarts or returns. */
export class Block {
  readonly steps: Step[] = [];
  /** One for each step that leads there. */
  readonly successors: Block[] = [];
  /** Whether some `branch` leads here. */
  isBranchTarget = false;
}
