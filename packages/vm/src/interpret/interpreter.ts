import { Atom, Cons, compare, exactEqual, LocalFun, NIL, type Term, TermMap, type Tuple } from '@beamscope/term';
import type { Callable, Compiled } from '../code/callable.ts';
import { funTarget } from '../execution/calls.ts';
import { failEndless, MOST_TURNS } from '../execution/endless.ts';
import { machine, type Result, UNWINDING } from '../execution/machine.ts';
import type { Program } from './program.ts';
import type { BeamSite } from './sites.ts';
import { type Action, bucketOf, type Caller, Op, type Registers, type Step } from './steps.ts';

/** What `interpret` and a helper take of the JavaScript stack, in words. */
export const INTERPRETER_WEIGHT = 80;

/**
 * Runs steps until the function returns or unwinds, under the calling convention of generated code.
 * It is kept short, so that engines optimise it early and seldom have to do so again.
 */
export function interpret(room: number, first: Step, registers: Registers): Result {
  let step = first;
  let r = registers as Term[];
  let turns = 0;
  for (;;) {
    let callee: Callable | undefined;
    let code: Compiled | undefined;
    let program: Program | undefined;
    const { a } = step;
    switch (step.op) {
      case Op.Move:
        r[step.b] = r[a];
        step = step.next;
        continue;
      case Op.MoveTwo:
        r[step.b] = r[a];
        r[step.d] = r[step.c];
        step = step.next;
        continue;
      case Op.Load:
        r[a] = step.operand as Term;
        step = step.next;
        continue;
      case Op.Swap: {
        const held = r[a];
        r[a] = r[step.b];
        r[step.b] = held;
        step = step.next;
        continue;
      }
      case Op.GetList: {
        const { head, tail } = r[a] as Cons;
        r[step.b] = head;
        r[step.c] = tail;
        step = step.next;
        continue;
      }
      case Op.MatchCons: {
        const cell = r[a];
        if (cell instanceof Cons) {
          r[step.b] = cell.head;
          r[step.c] = cell.tail;
          step = step.next;
        } else step = step.other;
        continue;
      }
      case Op.GetHead:
        r[step.b] = (r[a] as Cons).head;
        step = step.next;
        continue;
      case Op.GetTail:
        r[step.b] = (r[a] as Cons).tail;
        step = step.next;
        continue;
      case Op.PutList:
        r[step.c] = new Cons(r[a], r[step.b]);
        step = step.next;
        continue;
      case Op.GetElement:
        r[step.c] = (r[a] as Tuple)[step.b];
        step = step.next;
        continue;
      case Op.GetTwoElements: {
        const tuple = r[a] as Tuple;
        r[step.c] = tuple[step.b];
        r[step.d] = tuple[step.b + 1];
        step = step.next;
        continue;
      }
      case Op.PutTuple:
        r[a] = gather(r, step.operand as Gathered);
        step = step.next;
        continue;
      case Op.PutPair:
        r[step.d] = [(step.operand as Term | undefined) ?? r[a], r[step.b]];
        step = step.next;
        continue;
      case Op.PutTriple:
        r[step.d] = [(step.operand as Term | undefined) ?? r[a], r[step.b], r[step.c]];
        step = step.next;
        continue;
      case Op.IsNil:
        step = r[a] === NIL ? step.next : step.other;
        continue;
      case Op.IsTheAtom:
        step = r[a] === step.atom ? step.next : step.other;
        continue;
      case Op.IsTheInteger:
        step = typeof r[a] !== 'object' && r[a] === step.operand ? step.next : step.other;
        continue;
      case Op.IsExactlyEqual:
        step = exactEqual(r[a], r[step.b]) ? step.next : step.other;
        continue;
      case Op.IsLess:
        step = compare(r[a], r[step.b]) < 0 ? step.next : step.other;
        continue;
      case Op.IsCons:
        step = r[a] instanceof Cons ? step.next : step.other;
        continue;
      case Op.IsList:
        step = r[a] === NIL || r[a] instanceof Cons ? step.next : step.other;
        continue;
      case Op.IsTuple:
        step = Array.isArray(r[a]) ? step.next : step.other;
        continue;
      case Op.IsAtom:
        step = r[a] instanceof Atom ? step.next : step.other;
        continue;
      case Op.IsInteger:
        step = typeof r[a] !== 'object' ? step.next : step.other;
        continue;
      case Op.IsMap:
        step = r[a] instanceof TermMap ? step.next : step.other;
        continue;
      case Op.HasSize:
        step = (r[a] as Tuple).length === step.b ? step.next : step.other;
        continue;
      case Op.IsTupleOfSize: {
        const term = r[a];
        step = Array.isArray(term) && term.length === step.b ? step.next : step.other;
        continue;
      }
      case Op.IsRecord: {
        const term = r[a];
        step = Array.isArray(term) && term.length === step.b && term[0] === step.atom ? step.next : step.other;
        continue;
      }
      case Op.MatchRecord: {
        const term = r[a];
        if (Array.isArray(term) && term.length === step.b && term[0] === step.atom) {
          r[step.d] = term[step.c];
          step = step.next;
        } else step = step.other;
        continue;
      }
      case Op.Select:
        step = (step.operand as Step[])[bucketOf(r[a]) & step.b];
        continue;
      case Op.Increment: {
        const term = r[a];
        const isSmall = typeof term === 'number' && (term << 2) >> 2 === term;
        if (isSmall) r[step.c] = (term as number) + step.b;
        step = isSmall ? step.next : step.other;
        continue;
      }
      case Op.Bif: {
        const result = (step.operand as Compiled)(room, r[a], r[step.b]) as Term | undefined;
        if (result !== undefined) r[step.c] = result;
        step = result === undefined ? step.other : step.next;
        continue;
      }
      case Op.Act:
        step = (step.operand as Action)(r) ? step.next : step.other;
        continue;
      case Op.Jump:
        step = step.next;
        continue;
      case Op.Loop:
        if (++turns > MOST_TURNS) failEndless();
        step = step.next;
        continue;
      case Op.Return:
        machine.budget--;
        return r[a];
      case Op.ReturnOperand:
        machine.budget--;
        return step.operand as Term;
      case Op.Raise:
        return (step.site as BeamSite).save(r);
      case Op.Lower:
        (step.operand as () => void)();
        continue;
      // These read the same fields apart, so that each read sees few classes.
      case Op.CallLocal:
        callee = step.operand as Callable;
        code = callee.code;
        program = callee.program;
        break;
      case Op.MoveAndCallLocal:
        r[step.d] = r[step.c];
        callee = step.operand as Callable;
        code = callee.code;
        program = callee.program;
        break;
      case Op.CallExport:
        machine.budget -= step.b;
        callee = step.operand as Callable;
        code = callee.code;
        program = callee.program;
        break;
      case Op.CallFun:
        callee = funTarget(r[a - 1], a - 1);
        if (callee === undefined) {
          step = step.other;
          continue;
        }
        code = callee.code;
        program = callee.program;
        break;
      case Op.CallThrough:
        break;
    }

    let result: Result;
    if (code !== undefined) {
      result = callCode(code, room - INTERPRETER_WEIGHT, r, a);
    } else if (program === undefined || !program.countCall()) {
      if (callee === undefined) result = (step.operand as Caller)(room - INTERPRETER_WEIGHT, r);
      else result = callee.enter(room - INTERPRETER_WEIGHT, r.slice(0, a));
    } else {
      const isTailCall = step.site === undefined;
      const entered = isTailCall && r.length >= program.registerCount ? r : program.registersFrom(r, a);
      if (step.op === Op.CallFun && entered[a - 1] instanceof LocalFun) program.unpackFun(entered, a - 1);
      if ((--machine.budget | room) < 0) {
        result = program.pause(entered);
      } else if (isTailCall) {
        r = entered as Term[];
        step = program.entry;
        turns = 0;
        continue;
      } else {
        result = interpret(room - INTERPRETER_WEIGHT, program.entry, entered);
      }
    }
    if (step.site === undefined) return result;
    if (result === UNWINDING) return step.site.save(r);
    r[0] = result as Term;
    step = step.next;
  }
}

function callCode(code: Compiled, room: number, r: Term[], count: number): Result {
  if (count === 1) return code(room, r[0]);
  if (count === 2) return code(room, r[0], r[1]);
  if (count === 3) return code(room, r[0], r[1], r[2]);
  if (count === 4) return code(room, r[0], r[1], r[2], r[3]);
  if (count === 5) return code(room, r[0], r[1], r[2], r[3], r[4]);
  if (count === 6) return code(room, r[0], r[1], r[2], r[3], r[4], r[5]);
  return code(room, ...r.slice(0, count));
}

/** Terms to collect: a register, or a constant where the register is -1. */
export interface Gathered {
  readonly registers: readonly number[];
  readonly constants: readonly Term[];
}

export function gather(r: Registers, { registers, constants }: Gathered): Term[] {
  const terms = constants.slice();
  for (let at = 0; at < registers.length; at++) if (registers[at] >= 0) terms[at] = r[registers[at]] as Term;
  return terms;
}
