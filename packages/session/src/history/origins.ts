// Where did this come from? The run is played again, and its hooks tell who made the thing.
import { atom, exactEqual, formatTerm, isTuple, Pid, type Term } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import type { Product } from '../api.ts';
import { compareMoments, type Moment } from '../run/journal.ts';
import { type Act, actOf, goToAct } from './acts.ts';
import type { Player } from './player.ts';
import * as problems from './problems.ts';
import type { Ending } from './travel.ts';

/** Starts to listen, and gives the function that ends that. */
type Listen = (note: () => void) => () => void;

const VERBS = { message: 'sent', output: 'printed', process: 'spawned' };

export async function goToOrigin(player: Player, from: Moment, product: Product): Promise<Ending> {
  const act = await findAct(player, from, product);
  const verb = VERBS[product.kind];
  if (act === undefined) return { at: 'back', remark: problems.olderThanHistory };
  if (await goToAct(player, act))
    return { at: 'here', remark: act.isAfterReturn ? problems.madeAfterReturn(verb) : undefined };
  const remark = act.pid ? problems.madeByCompiledCode(verb, formatTerm(act.pid)) : problems.madeByRuntime(verb);
  return { at: 'here', pid: act.pid, remark };
}

async function findAct(player: Player, from: Moment, product: Product): Promise<Act | undefined> {
  const { run } = player;
  if (product.kind === 'output') return findPrinting(player, from, product.id);
  const pid = run.pidOf(product.pid);
  if (pid === undefined) return undefined;
  if (product.kind === 'process') {
    const listen = listenTo(run.hooks.spawn, (process: Process) => process.pid.number === pid.number);
    return findLast(player, from, { listen, mayFollow: () => run.sandbox.group.spawnCount.value <= pid.number });
  }
  const messages = run.cluster.processOf(pid)?.mailbox.messages().slice(product.position) ?? [];
  if (messages.length === 0) return undefined;
  // Of equal messages a `receive` takes the oldest, so those that are left came last.
  const passedOver = messages.filter((other) => exactEqual(other, messages[0])).length - 1;
  return findSending(player, from, pid, (message) => exactEqual(message, messages[0]), passedOver);
}

async function findSending(player: Player, from: Moment, to: Pid, matches: (message: Term) => boolean, passedOver = 0) {
  const { cluster, hooks } = player.run;
  const received = () => cluster.processOf(to)?.mailbox.receivedCount ?? 0;
  let receivedLater = received();
  /** Who sent those that came from another node of the session, by the slice before which they did. */
  const senders = new Map<number, number>();
  const arrival = await findLast(player, from, {
    passedOver,
    listen: listenTo(hooks.send, (receiver: Process, message: Term, sender: Term | undefined) => {
      if (receiver.pid.number !== to.number || !matches(message)) return false;
      if (sender instanceof Pid && !sender.origin.isOwn && cluster.isOurs(sender))
        senders.set(player.run.journal.slices, sender.number);
      return true;
    }),
    mayFollow() {
      const later = receivedLater;
      receivedLater = received();
      return receivedLater < later;
    },
  });
  const sender = arrival?.pid === undefined ? senders.get(arrival?.moment.slices ?? -1) : undefined;
  if (arrival === undefined || sender === undefined) return arrival;
  const listen = listenTo(
    hooks.sendAway,
    ({ pid }: Process, message: Term) => pid.number === sender && matches(message),
  );
  return (await findLast(player, arrival.moment, { listen, mayFollow: () => true })) ?? arrival;
}

/** An I/O server writes what a process has asked it to. */
async function findPrinting(player: Player, from: Moment, id: number): Promise<Act | undefined> {
  const { run } = player;
  const client = run.shells.clientOf(id);
  const listen = listenTo(run.shells.listeners, (written: number) => written === id);
  const writing = await findLast(player, from, { listen, mayFollow: () => run.shells.pieceCount < id });
  if (client === undefined || writing?.pid === undefined) return writing;
  await player.goToSlice(writing.moment.slices);
  const isRequest = (message: Term) =>
    isTuple(message) &&
    message[0] === atom('io_request') &&
    message[1] instanceof Pid &&
    message[1].number === client.number;
  return (await findSending(player, run.moment, writing.pid, isRequest)) ?? writing;
}

function listenTo<Details extends unknown[]>(
  listeners: ((...details: Details) => void)[],
  matches: (...details: Details) => boolean,
): Listen {
  return (note) => {
    const listener = (...details: Details) => void (matches(...details) && note());
    listeners.push(listener);
    return () => listeners.splice(listeners.indexOf(listener), 1);
  };
}

interface Search {
  readonly listen: Listen;
  /** Asked at each checkpoint, the latest first: whether it can have happened between this one and the next. */
  mayFollow(): boolean;
  /** How many later ones are not meant. */
  readonly passedOver?: number;
}

async function findLast(
  player: Player,
  from: Moment,
  { listen, mayFollow, passedOver = 0 }: Search,
): Promise<Act | undefined> {
  const { run } = player;
  let end = from;
  let left = passedOver;
  while (player.rewind((moment) => compareMoments(moment, end) < 0)) {
    const start = run.moment;
    const acts: Act[] = [];
    if (mayFollow()) {
      const stopListening = listen(() => acts.push(actOf(run)));
      await player.play(end).finally(stopListening);
    }
    if (acts.length > left) return acts.at(-1 - left);
    left -= acts.length;
    end = start;
    await player.breathe();
  }
  return undefined;
}
