import { Atom, blankTuple, NIL, type Term, UNDEFINED } from '@beamscope/term';
import type { Result } from '../execution/machine.ts';
import type { Slot } from '../execution/stack.ts';
import type { BeamSite } from './sites.ts';

/** The registers of one call: x, then y, then spare ones for constants, then those for floats. */
export type Registers = Slot[];

/** The operand of `Op.Act`. It tells whether the step goes on at `next` or at `other`. */
export type Action = (registers: Registers) => boolean;

/** The operand of `Op.CallThrough`. */
export type Caller = (room: number, registers: Registers) => Result;

/**
 * What the interpreter's loop does itself. `a` to `d` are registers unless a comment says
 * otherwise, with the target last. A test goes on at `next` if it holds, and otherwise at `other`.
 */
export enum Op {
  Move,
  /** From `a` to `b`, and then from `c` to `d`. */
  MoveTwo,
  Load,
  Swap,
  GetList,
  /** `IsCons`, and then `GetList`. */
  MatchCons,
  GetHead,
  GetTail,
  PutList,
  /** `b` is the index. */
  GetElement,
  /** That element to `c`, and the next to `d`. */
  GetTwoElements,
  /** The operand lists the registers of the elements. */
  PutTuple,
  /** These two make a short tuple in `d`. Its first element is the operand, if there is one, and else `a`. */
  PutPair,
  PutTriple,
  IsNil,
  /** Compares with the step's `atom`, as does the test for a record. */
  IsTheAtom,
  /** The operand is an integer. */
  IsTheInteger,
  IsExactlyEqual,
  IsLess,
  IsCons,
  IsList,
  IsTuple,
  IsAtom,
  IsInteger,
  IsMap,
  /** `b` is the size, here and in the next two. */
  HasSize,
  IsTupleOfSize,
  IsRecord,
  /** That, and then element `c` to `d`. */
  MatchRecord,
  /** The operand is a table of steps, whose size is `b + 1`. It goes on at the one for the term's `bucketOf`. */
  Select,
  /** Adds the number `b` if the term is a small integer, and otherwise goes on at `other`. */
  Increment,
  /** The operand is the code of a guard BIF of one or two arguments. It fails as a test does. */
  Bif,
  Act,
  Jump,
  /** A jump backwards. */
  Loop,
  /** Of `a`. */
  Return,
  ReturnOperand,
  /** The operand is the site where the frame fails with the exception that has been noted. */
  Raise,
  /** A block that has not been reached before. The operand is a function that fills it in. */
  Lower,
  // In a call, `a` counts the arguments, and `b` the reductions that the caller pays. It is a tail call unless it has a site.
  CallLocal,
  /** First moves from `c` to `d`. */
  MoveAndCallLocal,
  CallExport,
  /** The fun follows the arguments. If it is no fun of that arity, the step goes on at `other`. */
  CallFun,
  CallThrough,
}

/** One operation of a program. All have the same shape, so that the loop reads them without checks. */
export class Step {
  a = 0;
  b = 0;
  c = 0;
  d = 0;
  /** Engines compare by address only what they know to be an object. */
  atom: Atom = UNDEFINED;
  next: Step = this;
  other: Step = this;
  site: BeamSite | undefined = undefined;

  constructor(
    public op = Op.Lower,
    public operand: unknown = undefined,
  ) {}

  /** For a step that takes on the work of the next. */
  become(op: Op, a = this.a, b = this.b, c = this.c, d = this.d): this {
    this.op = op;
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
    return this;
  }

  leadingTo(next: Step, other: Step): this {
    this.next = next;
    this.other = other;
    return this;
  }
}

export const bucketOf = (term: Term): number =>
  typeof term === 'number' ? term | 0 : term instanceof Atom ? term.hash : 0;

const _ = NIL;
const BLANK_REGISTERS: Registers = blankTuple(2100);

/** Engines allocate a literal in line, and give every one of these the same shape. */
export function newRegisters(count: number, x0: Slot, x1: Slot, x2: Slot): Registers {
  if (count <= 10) return [x0, x1, x2, _, _, _, _, _, _, _];
  if (count <= 20) return [x0, x1, x2, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _];
  const registers = BLANK_REGISTERS.slice(0, count);
  registers[0] = x0;
  registers[1] = x1;
  registers[2] = x2;
  return registers;
}
