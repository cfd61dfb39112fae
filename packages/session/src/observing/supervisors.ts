// Reads a supervisor's children from the state on its stack, so that no code has to run.
import { Atom, atom, Cons, elementsOf, isList, isTuple, Pid, type Term, TermMap, type Tuple } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import { framesOf, notedCallOf, valuesOf } from './describe.ts';

const SUPERVISORS = [atom('supervisor'), atom('supervisor_bridge')];
const STATE = atom('state');
const DYNAMIC = atom('simple_one_for_one');
/** Where `supervisor` has them in its records, in OTP 25 to 29. */
const FIELD = { strategy: 2, children: 3, dynamics: 4, pid: 1, id: 2, restartType: 4 };

export interface Child {
  /** Absent for one of many of a kind. */
  readonly id: Term | undefined;
  readonly pid: Pid | undefined;
  /** `permanent`, `transient` or `temporary`, if it is known. */
  readonly restartType: string | undefined;
}

export const isSupervisor = (process: Process): boolean => SUPERVISORS.includes(notedCallOf(process)?.[0] as Atom);

function isState(term: Term): term is Tuple {
  if (!isTuple(term) || term[0] !== STATE || !(term[FIELD.strategy] instanceof Atom)) return false;
  const children = term[FIELD.children];
  return isTuple(children) && isList(children[0]) && children[1] instanceof TermMap;
}

function stateOf(supervisor: Process): Tuple | undefined {
  for (const frame of framesOf(supervisor)) {
    // One that hibernates has it in a list of arguments.
    const values = valuesOf(frame).flatMap((value) => (value instanceof Cons ? (elementsOf(value) ?? []) : [value]));
    const state = values.find(isState);
    if (state !== undefined) return state;
  }
  return undefined;
}

function childOf(record: Term | undefined): Child {
  const fields = record !== undefined && isTuple(record) ? record : [];
  const [pid, restartType] = [fields[FIELD.pid], fields[FIELD.restartType]];
  return {
    id: fields[FIELD.id],
    pid: pid instanceof Pid ? pid : undefined,
    restartType: restartType instanceof Atom ? restartType.name : undefined,
  };
}

export class Supervisor {
  private readonly state: Tuple | undefined;

  constructor(private readonly process: Process) {
    this.state = stateOf(process);
  }

  /** Empty for one that is still starting, a bridge, or Elixir's `DynamicSupervisor`. */
  get strategy(): string {
    return (this.state?.[FIELD.strategy] as Atom | undefined)?.name ?? '';
  }

  /** In the order of their starting. */
  children(): Child[] {
    const { state, process } = this;
    if (state === undefined || state[FIELD.strategy] === DYNAMIC) {
      const dynamics = state?.[FIELD.dynamics];
      const known =
        dynamics !== undefined && isTuple(dynamics) && dynamics[1] instanceof TermMap ? dynamics[1].keys() : undefined;
      const pids = known ?? [...(process.links ?? [])].map(({ id }) => id).filter((id) => this.hasSpawned(id));
      const { restartType } = this.specifications()[0] ?? {};
      return pids
        .filter((pid) => pid instanceof Pid)
        .sort((left, right) => left.number - right.number)
        .map((pid) => ({ id: undefined, pid, restartType }));
    }
    return this.specifications();
  }

  /** It costs the same however many dynamic children there are. */
  childWith(pid: Pid): Child | undefined {
    const specifications = this.specifications();
    if (this.state !== undefined && this.state[FIELD.strategy] !== DYNAMIC)
      return specifications.find((child) => child.pid?.number === pid.number);
    return { id: undefined, pid, restartType: specifications[0]?.restartType };
  }

  private hasSpawned(id: Term): boolean {
    return id instanceof Pid && this.process.node.processes.find(id)?.parent === this.process.pid;
  }

  private specifications(): Child[] {
    if (this.state === undefined) return [];
    const [ids, byId] = this.state[FIELD.children] as readonly [Term, TermMap];
    return (elementsOf(ids) ?? []).reverse().map((id) => childOf(byId.get(id)));
  }
}
