import type { Outcome, PidText, TermView } from '@beamscope/session';
import { RefreshCw } from 'lucide-react';
import { useContext, useEffect, useMemo, useState } from 'react';
import { session } from '../../session/client.ts';
import { useSession } from '../../store/session.ts';
import { TermTree } from '../../terms/term-tree.tsx';
import { Refusal } from '../observe/controls.tsx';
import { IsInView } from '../observe/use-observed.ts';

/** To ask runs the node and undoes it, so it is done on request, and at a new stop or moment. */
export function BehaviourState({ pid }: { pid: PidText }) {
  const [outcome, setOutcome] = useState<Outcome<TermView>>();
  const [requestCount, setRequestCount] = useState(0);
  const isInView = useContext(IsInView);
  const moment = useSession(({ latestStop, travel }) => `${latestStop} ${travel.arrival.count}`);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the last two are the reasons to ask again.
  useEffect(() => {
    if (isInView) void session().behaviourState(pid).then(setOutcome);
  }, [pid, isInView, moment, requestCount]);
  const roots = useMemo(() => (outcome?.kind === 'done' ? [outcome.value] : []), [outcome]);
  return (
    <>
      <p className="process-state fine-print">
        As sys:get_state/1 would give it. The process is not disturbed.
        <button
          type="button"
          className="icon-button"
          title="Ask again"
          onClick={() => setRequestCount(requestCount + 1)}
        >
          <RefreshCw />
        </button>
      </p>
      {outcome?.kind === 'refused' && <Refusal problem={outcome.problem} />}
      {roots.length > 0 && <TermTree label="State" roots={roots} />}
    </>
  );
}
