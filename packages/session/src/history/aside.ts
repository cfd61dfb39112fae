import type { EvaluationOutcome } from '@beamscope/debugger';
import type { Pid, Term } from '@beamscope/term';
import type { Run } from '../run/run.ts';

/** The worker does nothing else meanwhile. */
const MOST_REDUCTIONS = 2_000_000;

const refused = (message: string): EvaluationOutcome => ({ kind: 'refused', message });

/**
 * Evaluates as a stopped process, in the frame at that level, and then undoes all that came of it.
 * The other processes run meanwhile, so a call is answered. The process may also be the one that a lookout has frozen.
 */
export function evaluateAside(run: Run, pid: Pid, level: number, expressions: Term): EvaluationOutcome {
  if (run.isFrozen) return refused('the node is waiting for a download');
  return run.aside(() => {
    if (run.isAtProbe) {
      run.stopHere();
      run.advance();
    }
    let outcome: EvaluationOutcome | undefined;
    const unsubscribe = run.engine.subscribe((event) => {
      if (event.kind === 'evaluated' && event.pid.number === pid.number) outcome ??= event.outcome;
    });
    try {
      if (run.engine.process(pid) === undefined) return refused('the process has no such frame');
      run.engine.evaluate(pid, level, expressions);
      const limit = run.reductions + MOST_REDUCTIONS;
      while (outcome === undefined) {
        if (run.engine.process(pid)?.status === 'exit') return refused('it would end the process');
        if (run.reductions > limit) return refused(`it takes more than ${MOST_REDUCTIONS} reductions`);
        run.advance();
        if (run.isFrozen) return refused('it needs a part of OTP that has not been downloaded yet');
        if (!run.isBusy && outcome === undefined)
          return refused(run.isHalted ? 'it would halt the node' : 'it waits for a message');
      }
      return outcome;
    } finally {
      unsubscribe();
    }
  });
}
