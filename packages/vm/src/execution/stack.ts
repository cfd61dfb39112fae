import type { Location } from '@beamscope/beam';
import type { Term } from '@beamscope/term';
import { MatchContext } from '../bits/matching.ts';
import { type Callable, invoke } from '../code/callable.ts';
import type { Result } from './machine.ts';

/** A term, a site, or something else that generated code keeps in a variable. */
export type Slot = unknown;

/** Takes a frame's slots off the stack, and goes on from its site with the value that it waited for. */
export type Resume = (room: number, value: Term, stack: Slot[]) => Result;

/** A place where a frame can be saved. On the flat stack, a frame is its slots and then its site. */
export abstract class Site {
  /** Whether its frames are only there for an observer, so that a program must not be able to tell. */
  readonly isObserver: boolean = false;
  /** A cache of `link()`. */
  resume: Resume | undefined = undefined;

  constructor(
    /** The function that stacktraces show for this frame, if they show it. */
    readonly owner: Callable | undefined,
    private readonly givenLocation: Location | undefined,
    public slotCount: number,
    /** Where an exception resumes this frame, with the same slots and a `RawTrace` for the value. */
    readonly handler: Site | undefined,
  ) {}

  get location(): Location | undefined {
    return this.givenLocation;
  }

  /** Whether its frame is shown in place of its caller's, as that of code which a compiler has inlined. */
  declare isInlined?: boolean;

  /** For a frame that does the work of several functions, the sites of the outer ones, innermost first. */
  callersWithin?(frame: FrameCursor): readonly Site[];

  abstract link(): Resume;
}

/** A site whose continuation is written by hand. */
export class NativeSite extends Site {
  constructor(
    slotCount: number,
    private readonly continuation: Resume,
    handler?: Site,
  ) {
    super(undefined, undefined, slotCount, handler);
  }

  link(): Resume {
    this.resume = this.continuation;
    return this.continuation;
  }
}

/** A call that is yet to be made. Its slots are the callable and an array of the arguments. */
export const PENDING_CALL = new NativeSite(2, (room, _value, stack) => {
  const callArguments = stack.pop() as Term[];
  return invoke(stack.pop() as Callable, room, callArguments);
});

/** A full piece of a deep stack. It never changes, so checkpoints share it. */
export interface Segment {
  readonly slots: Slot[];
  readonly older: Segment | undefined;
  /** Its slots and those of all the older ones. */
  readonly totalSize: number;
  /** The history's epoch when it was filled. While that lasts, no checkpoint holds it. */
  readonly epoch: number;
}

/** Small enough that engines allocate a segment among their young objects. */
export const SEGMENT_SIZE = 2048;

/** Match contexts change in place, so a copy of a stack needs its own. */
export function copySlots(slots: readonly Slot[]): Slot[] {
  const copies = new Map<MatchContext, MatchContext>();
  return slots.map((slot) => {
    if (!(slot instanceof MatchContext)) return slot;
    const copy = copies.get(slot) ?? slot.copy();
    copies.set(slot, copy);
    return copy;
  });
}

/** Walks the saved frames of a process, innermost first. */
export class FrameCursor {
  site: Site = PENDING_CALL;
  private slots: readonly Slot[];
  private older: Segment | undefined;
  private base: number;

  constructor(holder: { readonly stack: readonly Slot[]; readonly olderStack: Segment | undefined }) {
    this.slots = holder.stack;
    this.older = holder.olderStack;
    this.base = this.slots.length;
  }

  /** Moves to the next frame, if there is one. */
  next(): boolean {
    while (this.base === 0) {
      if (this.older === undefined) return false;
      this.slots = this.older.slots;
      this.older = this.older.older;
      this.base = this.slots.length;
    }
    this.site = this.slots[this.base - 1] as Site;
    this.base -= this.site.slotCount + 1;
    return true;
  }

  slot(index: number): Slot {
    return this.slots[this.base + index];
  }

  /** The function that the frame is in, or is about to enter. */
  get owner(): Callable | undefined {
    return this.site === PENDING_CALL ? (this.slot(0) as Callable) : this.site.owner;
  }

  get location(): Location | undefined {
    return this.site === PENDING_CALL ? this.owner?.location : this.site.location;
  }
}
