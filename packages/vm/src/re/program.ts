import { CharacterSet } from './character-set.ts';
import type { ParsedPattern } from './syntax.ts';

/** Each comment names the fields of `Instruction` that the operation uses. */
export enum Operation {
  /** The byte `value`. */
  Byte,
  AnyByte,
  /** One character of `set`. */
  Set,
  /** From `min` to `max` characters of `set`. */
  RepeatGreedy,
  RepeatLazy,
  RepeatPossessive,
  Grapheme,
  /** The `Anchor` in `value`. */
  Anchor,
  /** The text of the first of `groups` that is set; caseless if `value` is 1. */
  Backreference,
  /** Goes `value` characters back. */
  StepBack,
  Jump,
  /** Goes on, and on failure to `target`. */
  Fork,
  /** Goes to `target`, and on failure on. */
  ForkLazy,
  /** Leaves a loop for `target` if the position is still that in register `value`. */
  JumpIfEmpty,
  /** To `target`, unless one of `groups` is set. */
  JumpUnlessCaptured,
  /** To `target`, unless the innermost call is of one of `groups`, or is any if there are none. */
  JumpUnlessRecursing,
  /** Into register `value`. */
  SavePosition,
  SaveStackHeight,
  /** Sets group `value`, which began at the position in register `min`. */
  CloseGroup,
  /**
   * Begins an atomic group or an assertion, whose frame register `value` locates. If its body
   * fails, matching goes on at `target`, if there is one.
   */
  Enter,
  /** These three end what register `value` locates, and drop the choices made inside. */
  LeaveAtomic,
  LeaveAssertion,
  /** Also undoes the body, and goes to `target`, or fails if there is none. */
  RejectAssertion,
  /** Fails unless a lookbehind has come back to where register `value` says that it began. */
  CheckEntryPosition,
  /** Ends a non-atomic assertion: goes back to where register `value` says that it began, and keeps its choices. */
  Rewind,
  /** Fails unless the text since the position in register `value` is a script run. */
  CheckScriptRun,
  /** Runs group `value`, whose code is at `target`. */
  Call,
  Return,
  /** These act when backtracking reaches them. `value` is a mark's number, or the register of a branch. */
  Commit,
  Prune,
  Skip,
  Mark,
  Then,
  Fail,
  Match,
}

export const NO_TARGET = -1;
const EMPTY_SET = new CharacterSet(() => false);

/** One shape for all operations, so that the matcher's loop stays fast. */
export class Instruction {
  target = NO_TARGET;
  min = 0;
  max = 0;
  set = EMPTY_SET;
  groups: readonly number[] = [];

  constructor(
    public operation: Operation,
    readonly value = 0,
  ) {}
}

export interface Program {
  readonly pattern: ParsedPattern;
  readonly code: readonly Instruction[];
  /** Registers 2N and 2N + 1 hold the start and end of group N. */
  readonly registerCount: number;
  readonly wordCharacters: CharacterSet;
  readonly isAnchored: boolean;
  readonly firstBytes: Uint8Array | undefined;
  readonly requiredByte: number;
  /** Whether the pattern names CR or LF, so that a match may begin between the two. */
  readonly mentionsLineEnd: boolean;
}
