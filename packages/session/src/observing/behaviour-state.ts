import { atom, ERROR, isTuple, OK, type Term } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import type { Run } from '../run/run.ts';
import { briefly } from './describe.ts';

/** The worker does nothing else meanwhile. */
const MOST_REDUCTIONS = 2_000_000;
/** Before it, `sys` answers with the bare state. */
const FIRST_RELEASE_WITH_OK = 27;

export type StateOutcome = { readonly state: Term } | { readonly why: string };

/** Asks as `sys:get_state/1` does, lets the node run until the answer comes, and then undoes it all. */
export function stateAside(run: Run, process: Process): StateOutcome {
  const { node } = process;
  if (run.isHalted) return { why: 'the node has halted' };
  if (run.isFrozen) return { why: 'the node is waiting for a download' };
  return run.aside(() => {
    if (run.isAtProbe) {
      run.stopHere();
      run.advance();
    }
    // It never runs, and only lends its mailbox.
    const asker = node.spawn(atom('erlang'), atom('self'), []);
    asker.park(true);
    node.send(process.pid, [atom('system'), [asker.pid, atom('state')], atom('get_state')]);
    const limit = run.reductions + MOST_REDUCTIONS;
    // An idle node would first jump to its next timer.
    run.wake();
    while (asker.mailbox.length === 0) {
      if (!process.isAlive) return { why: 'it would end on being asked' };
      if (run.isFrozen) return { why: 'a part of OTP has not been downloaded yet' };
      if (run.reductions > limit) return { why: 'it is too busy to answer' };
      if (!run.isBusy)
        return { why: process.isParked ? 'it is stopped in the debugger' : 'it is blocked, or is no behaviour' };
      run.advance();
    }
    const message = asker.mailbox.peek() as Term;
    const answer = isTuple(message) && message.length === 2 ? message[1] : message;
    const [tag, value] = isTuple(answer) && answer.length === 2 ? answer : [];
    if (tag === ERROR) return { why: `it answers ${briefly(answer)}` };
    return { state: tag === OK && node.release.number >= FIRST_RELEASE_WITH_OK ? (value as Term) : answer };
  });
}
