// A call is a monitor, a request that holds its reference, and a `receive` for an answer that holds it too.
import { atom, Cons, isTuple, Pid, Reference, type Term } from '@beamscope/term';
import { Process, Status } from '@beamscope/vm';
import type { WaitsView, WaitView } from '../api.ts';
import { previewOf } from '../terms/preview.ts';
import { framesOf, frameView, named, pidText, statusOf, valuesOf } from './describe.ts';
import type { NodeSource } from './node-source.ts';
import { firstOf, MOST, type Wait } from './source.ts';

const REQUEST_ROOM = 70;
/** As deep as the reference lies in `{'$gen_call', {Pid, [alias | Ref]}, Request}`. */
const DEEPEST_REFERENCE = 3;
const WIDEST_REQUEST = 8;
const FRAMES_OF_A_CALLEE = 30;
const GEN_CALL = atom('$gen_call');

/** A call through these is made by the function that called them. */
export const CALLING_MODULES = /^'?(gen|gen_server|gen_statem|gen_event|io|code_server|Elixir\.GenServer)'?:/;

/** A shell that waits for its next line is not news. */
const SHELL_MODULES = /^(shell|beamscope_io|'Elixir\.IEx[\w.]*'):/;

/** What names the sender of a request: a reference, or the number of a pid. */
type Mark = Reference | number;

function marksIn(term: Term, depth = DEEPEST_REFERENCE): Mark[] {
  if (term instanceof Reference) return [term];
  if (term instanceof Pid) return term.origin.isOwn ? [term.number] : [];
  const parts = term instanceof Cons ? [term.head, term.tail] : isTuple(term) ? term.slice(0, WIDEST_REQUEST) : [];
  return depth === 0 ? [] : parts.flatMap((part) => marksIn(part, depth - 1));
}

/** What a process has been sent. With what is still in its mailbox comes the message. */
function requestsOf(process: Process): Map<Mark, Term | undefined> {
  const requests = new Map<Mark, Term | undefined>();
  let frameCount = 0;
  for (const frame of framesOf(process)) {
    for (const mark of valuesOf(frame).flatMap((value) => marksIn(value))) requests.set(mark, undefined);
    if (++frameCount === FRAMES_OF_A_CALLEE) break;
  }
  for (const message of process.mailbox.messages()) for (const mark of marksIn(message)) requests.set(mark, message);
  return requests;
}

export function findWaits(source: NodeSource): Wait[] {
  const { processes } = source.node;
  const known = new Map<Process, Map<Mark, Term | undefined>>();
  const requestsTo = (callee: Process) => {
    const requests = known.get(callee) ?? requestsOf(callee);
    known.set(callee, requests);
    return requests;
  };

  function waitOf(caller: Process, callee: Process, mark: Mark, evidence: Wait['evidence']): Wait {
    const view = () => {
      const message = requestsTo(callee).get(mark);
      const request = message !== undefined && isTuple(message) && message[0] === GEN_CALL ? message[2] : message;
      return {
        caller: named(caller),
        callee: named(callee),
        calleeStatus: statusOf(callee),
        isCall: evidence === 'call',
        from: callingFrameOf(caller),
        request: request === undefined ? undefined : previewOf(request, source.notation(callee), REQUEST_ROOM),
        millisecondsLeft: caller.timer && source.millisecondsUntil(caller.timer.deadline),
      };
    };
    return { caller: pidText(caller.pid), callee: pidText(callee.pid), evidence, view };
  }

  return processes.all().flatMap((caller) => {
    const [frame] = caller.status === Status.Waiting ? framesOf(caller) : [];
    if (frame === undefined) return [];
    const held = valuesOf(frame);
    const isKnownCall = () => CALLING_MODULES.test(frameView(frame).call) && !frame.owner?.name.name.startsWith('loop');
    // A server that merely watches another holds a reference too, but has sent it to nobody.
    const monitor = [...(caller.monitors?.values() ?? [])].findLast(
      ({ reference, target }) =>
        target instanceof Process && held.includes(reference) && (isKnownCall() || requestsTo(target).has(reference)),
    );
    if (monitor !== undefined)
      return SHELL_MODULES.test(callingFrameOf(caller)?.call ?? '')
        ? []
        : waitOf(caller, monitor.target as Process, monitor.reference, 'call');
    // Without a monitor there is only a guess: a `receive` that knows one other process waits for that one.
    const others = new Set(held.flatMap((value) => (value instanceof Pid && processes.find(value)) || []));
    others.delete(caller);
    const [callee] = others;
    if (others.size !== 1 || CALLING_MODULES.test(frameView(frame).call)) return [];
    const hasAsked = callee.mailbox.length > 0 && requestsTo(callee).get(caller.pid.number) !== undefined;
    return waitOf(caller, callee, caller.pid.number, hasAsked ? 'request' : 'pid');
  });
}

/** After a tail call there is only the library's own frame to show. */
function callingFrameOf(process: Process): WaitView['from'] {
  let view: WaitView['from'];
  for (const frame of framesOf(process)) {
    view = frameView(frame);
    if (!CALLING_MODULES.test(view.call)) break;
  }
  return view;
}

/** A process waits for at most one other, so each path ends or runs into one cycle. */
export function waitsView(waits: readonly Wait[]): WaitsView {
  const byCaller = new Map(waits.map((wait) => [wait.caller, wait]));
  const visited = new Set<Wait>();
  const cycles: Wait[][] = [];
  for (const start of waits) {
    const path: Wait[] = [];
    let wait: Wait | undefined = start;
    for (; wait !== undefined && !visited.has(wait); wait = byCaller.get(wait.callee)) {
      visited.add(wait);
      path.push(wait);
    }
    if (wait !== undefined && path.includes(wait)) cycles.push(path.slice(path.indexOf(wait)));
  }
  // Two idle processes may well know each other.
  const deadlocks = cycles.filter((cycle) => cycle.some(({ evidence }) => evidence !== 'pid'));
  const deadlocked = new Set(deadlocks.flat());
  const views = (some: readonly Wait[]) => firstOf(some, MOST.waits, (wait) => wait.view());
  return {
    deadlocks: firstOf(deadlocks, MOST.deadlocks, views),
    others: views(waits.filter((wait) => wait.evidence !== 'pid' && !deadlocked.has(wait))),
  };
}
