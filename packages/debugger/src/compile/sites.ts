import type { Location } from '@beamscope/beam';
import { type Atom, Cons, type Term } from '@beamscope/term';
import {
  type Callable,
  type Code,
  type Compiled,
  type Continuation,
  type FrameCursor,
  type FunctionBuilder,
  GeneratedSite,
  type Site,
  type Slot,
} from '@beamscope/vm/extension';
import type { DebuggedModule } from '../module.ts';
import type { Expression, Head } from '../syntax/tree.ts';
import type { Names } from './scope.ts';

/** Where the debugger's own values lie in a frame. The arguments follow, and then variables and temporaries. */
export enum FrameSlot {
  /** The `DebuggedProcess`. */
  State,
  Level,
  /** The level at which compiled code made the call that led here by tail calls, or 0 if debugged code did. */
  Base,
  /** The bindings that the user has added under names that the code does not have. */
  Added,
  FirstArgument,
}

/** All sites of a debugged function save all of its variables, so its frames are laid out alike. */
export interface FrameLayout {
  readonly module: DebuggedModule;
  readonly name: Atom;
  readonly argumentCount: number;
  readonly variables: readonly Code[];
  /** False for what the user typed, which is no frame of the program. */
  readonly isProgram: boolean;
}

/** The clauses that are tried in one place. */
export interface Choice {
  readonly heads: readonly Head[];
  /** Which variables the patterns hide. */
  readonly shadows?: (name: string) => boolean;
}

/** A frame that compiled code would have below the one at a site. */
export interface Caller {
  readonly site: Site | undefined;
  /** It is there only once this variable holds a list that is not empty. */
  readonly collected?: Code;
}

export class DebugSite extends GeneratedSite {
  /**
   * Set on a probe with an active breakpoint. Given the variables in `bound`, it answers `true` or
   * `false` for whether to stop, and nothing if the process itself must work that out.
   */
  filter: Compiled | undefined = undefined;
  isProbe = false;
  /** On a probe, the names that the source has bound there. */
  bound: readonly string[] = [];
  /** On a probe, what it stands before. */
  expression: Expression | undefined = undefined;
  /** On a probe, the one on the same line that is always passed before it. */
  earlierOnLine: DebugSite | undefined = undefined;
  /** Where a failed match is raised, the clauses that failed. On a handler, those that it has, unless it takes all. */
  choice: Choice | undefined = undefined;
  callers: readonly Caller[] = [];

  constructor(
    builder: FunctionBuilder,
    readonly layout: FrameLayout,
    /** `undefined` hides the frame from stacktraces. */
    owner: Callable | undefined,
    readonly at: Location,
    readonly names: Names,
    handler: Site | undefined,
    continuation: Continuation | undefined,
  ) {
    super(builder, owner, at, 0, handler, continuation);
  }

  override callersWithin(frame: FrameCursor): Site[] {
    return this.callers
      .filter(({ collected }) => !collected || frame.slot(this.layout.variables.indexOf(collected)) instanceof Cons)
      .flatMap(({ site }) => site ?? []);
  }

  /** The value of a variable, given its slot. */
  read(_name: string, slot: Slot): Term | undefined {
    return slot as Term | undefined;
  }
}
