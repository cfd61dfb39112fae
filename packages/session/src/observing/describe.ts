// What the windows say of a living process.
import { copyFrame, describeFrame } from '@beamscope/debugger';
import { Atom, atom, formatAtom, formatTerm, isTuple, type Pid, type Term } from '@beamscope/term';
import { type Node, type Process, Status } from '@beamscope/vm';
import { FrameCursor, functionText, isTerm, slotsOf } from '@beamscope/vm/observing';
import type { Named, ObservedFrame, PidText } from '../api.ts';
import type { Labelled } from './source.ts';

const INITIAL_CALL = atom('$initial_call');
const LABEL = atom('$process_label');
const LABEL_LENGTH = 60;

export const pidText = ({ number }: Pid): PidText => `<0.${number}.0>`;

export const briefly = (term: Term, maxLength = LABEL_LENGTH): string => formatTerm(term, { strings: true, maxLength });

/** What `proc_lib` has noted, as `{Module, Function, Arity}`. */
export function notedCallOf({ dictionary }: Process): readonly [Atom, Atom, number] | undefined {
  const call = dictionary.get(INITIAL_CALL);
  if (call === undefined || !isTuple(call)) return undefined;
  const [module, name, arity] = call;
  return module instanceof Atom && name instanceof Atom && typeof arity === 'number'
    ? [module, name, arity]
    : undefined;
}

export function initialCallOf(process: Process): string {
  const noted = notedCallOf(process);
  if (noted?.[0] === atom('supervisor')) return `${formatAtom(noted[1])}:init/1`;
  return functionText(noted ? { module: noted[0], name: noted[1], arity: noted[2] } : process.initialCall);
}

export function nameOf(process: Process): string {
  if (process.name) return formatAtom(process.name);
  const label = process.dictionary.get(LABEL);
  return label === undefined ? initialCallOf(process) : briefly(label);
}

export const named = (process: Process): Named => ({ pid: pidText(process.pid), name: nameOf(process) });

export function namedPid(node: Node, pid: Pid): Named {
  const process = node.processes.find(pid);
  return process ? named(process) : { pid: formatTerm(pid), name: pid.origin === node.origin ? 'has exited' : '' };
}

export function statusOf(process: Process): string {
  if (!process.isAlive) return 'exiting';
  if (process.isParked) return 'break';
  if (process.suspendCount > 0) return 'suspended';
  return process.status === Status.Waiting ? 'waiting' : 'running';
}

/** The frames that belong to functions, innermost first. The cursor moves on, so nobody keeps it. */
export function* framesOf(process: Process): Generator<FrameCursor> {
  for (const frames = new FrameCursor(process); frames.next(); ) if (frames.owner !== undefined) yield frames;
}

export function frameView({ owner, location }: FrameCursor): Omit<ObservedFrame, 'values'> {
  const callee = owner as NonNullable<typeof owner>;
  return { call: functionText(callee), place: { module: callee.module.name, line: location?.line } };
}

export const valuesOf = (frame: FrameCursor): Term[] => slotsOf(frame).filter(isTerm);

/** Only debugged code knows the names of its variables. */
export function variablesOf(frame: FrameCursor): readonly Labelled[] {
  const debugged = copyFrame(frame);
  return debugged ? describeFrame(debugged).bindings : valuesOf(frame).map((value, index) => [String(index), value]);
}

export function currentFunctionOf(process: Process): string {
  const [frame] = framesOf(process);
  return frame ? frameView(frame).call : '';
}
