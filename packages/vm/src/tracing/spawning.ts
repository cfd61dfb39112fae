import { atom, listOf, NIL, OK, type Pid, type Reference, type Term } from '@beamscope/term';
import type { Addressee } from '../processes/addressee.ts';
import type { Process } from '../processes/process.ts';
import { Flag } from './flags.ts';
import { sequenceOf, type Token } from './sequence.ts';
import { profileProcess } from './system-profile.ts';
import type { SessionSubscription, Tracee } from './tracee.ts';
import { isAlive } from './tracer.ts';

/** How a process was asked for. */
export interface Spawning {
  readonly callArguments: readonly Term[];
  readonly optionList: Term;
  /** Of the monitor or the request, if there is one. */
  readonly reference: Reference | undefined;
  /** The tag of the reply, for `spawn_request`. */
  readonly replyTag?: Term;
}

const ON_SPAWN = Flag.set_on_spawn | Flag.set_on_first_spawn;
const ON_LINK = Flag.set_on_link | Flag.set_on_first_link;

/** The flags that neither side keeps, once a flag for the first spawn or link has done its work. */
const spentBy = (flags: number, occasions: number): number =>
  (flags & occasions & Flag.set_on_first_spawn ? ON_SPAWN : 0) |
  (flags & occasions & Flag.set_on_first_link ? ON_LINK : 0);

function inherit(giver: Tracee, { session, tracer, flags }: SessionSubscription, heir: Addressee, occasions: number) {
  if (!(flags & occasions) || !isAlive(giver.node, tracer)) return;
  const spent = spentBy(flags, occasions);
  const tracee = giver.node.tracing.traceeOf(heir);
  tracee.subscribe(session, tracer, ((tracee.subscriptionIn(session)?.flags ?? 0) | flags) & ~spent);
  giver.subscribe(session, tracer, flags & ~spent);
}

export function inheritOnLink(linker: Tracee, other: Addressee): void {
  if (other === linker.subject || !linker.node.release.tracing.linkPassesFlags) return;
  for (const subscription of linker.subscriptions) inherit(linker, subscription, other, ON_LINK);
}

/** ERTS starts the process of a `spawn_request` in a function of its own, which shows in the events. */
function firstCall({ initialCall: { module, name } }: Process, { callArguments, replyTag }: Spawning) {
  if (replyTag === undefined) return { module, name, callArguments };
  const wrapped: readonly Term[] = [[module, name, listOf(callArguments)]];
  return { module: atom('erts_internal'), name: atom('spawn_init'), callArguments: wrapped };
}

function traceIfNewAreTraced(child: Process): void {
  const { node } = child;
  const { tracing } = node;
  if (tracing.watchesAll) tracing.traceeOf(child);
  for (const session of tracing.sessions) {
    const { newProcesses } = session;
    if (newProcesses !== undefined && isAlive(node, newProcesses.tracer))
      tracing.traceeOf(child).subscribe(session, newProcesses.tracer, newProcesses.flags);
  }
}

/** The parent is on another node. */
export function traceRemoteSpawn(parent: Pid, child: Process, callArguments: readonly Term[]): void {
  const { module, name } = child.initialCall;
  traceIfNewAreTraced(child);
  child.tracee?.noteEvent('spawned', parent, [module, name, listOf(callArguments)]);
  profileProcess(child, 'active');
}

/** Gives the sequential trace token for the reply to a `spawn_request`. */
export function traceSpawn(parent: Process, child: Process, spawning: Spawning): Term {
  traceIfNewAreTraced(child);
  const isLinked = child.links !== undefined;
  const giver = parent.tracee;
  for (const subscription of giver?.subscriptions ?? [])
    inherit(giver as Tracee, subscription, child, isLinked ? ON_SPAWN | ON_LINK : ON_SPAWN);

  const { module, name, callArguments } = firstCall(child, spawning);
  const call = [module, name, listOf(callArguments)];
  parent.tracee?.noteEvent('spawn', child.pid, call);
  if (isLinked) parent.tracee?.noteEvent('link', child.pid);
  child.tracee?.noteEvent('spawned', parent.pid, call);
  if (isLinked) child.tracee?.noteEvent('getting_linked', parent.pid);
  profileProcess(child, 'active');
  return parent.tracee?.sequence?.token === undefined ? NIL : passToken(parent, child, spawning);
}

/** To a sequential trace, every spawn is a request and a reply. */
function passToken(parent: Process, child: Process, spawning: Spawning): Term {
  const { optionList, reference, replyTag } = spawning;
  const [ours, theirs] = [sequenceOf(parent), sequenceOf(child)];
  const { module, name, callArguments } = firstCall(child, spawning);
  const id = reference ?? parent.node.makeReference();
  const tag = replyTag ?? atom('spawn_reply');
  const call = [module, name, callArguments.length];
  const request = [
    atom('spawn_request'),
    id,
    parent.pid,
    parent.groupLeader,
    call,
    optionList,
    tag,
    listOf(callArguments),
  ];
  const reply = [tag, id, OK, child.pid];
  theirs.adopt(ours.noteSend(child.pid, request) as Token, request);
  const token = theirs.noteSend(parent.pid, reply) as Token;
  if (replyTag !== undefined) return token;
  ours.report('receive', parent.pid, reply, token);
  // ERTS sets the parent's clock from the serial without taking off its tag bits, and later serials show it.
  ours.willChange();
  ours.previous = token[2] * 16 + 15;
  ours.clock = Math.max(ours.clock, ours.previous);
  return NIL;
}
