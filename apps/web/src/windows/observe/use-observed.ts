import { createContext, useContext, useEffect, useState } from 'react';
import { sharingParts } from '../../controls/use-live-query.ts';
import { report } from '../../store/notices.ts';
import { useSession } from '../../store/session.ts';
import { closeDump } from '../dump/actions.ts';

const INTERVAL_MILLISECONDS = 400;

/** Whether the window can be seen. One that cannot asks nothing. */
export const IsInView = createContext(false);

/** A dump is read where it lies, and a browser refuses a file that has been written since it was chosen. */
function reportChangedFile(error: Error): undefined {
  if (!/^Not(Readable|Found)Error$/.test(error.name)) throw error;
  report({ title: 'The crash dump can no longer be read', detail: 'Its file has changed or moved. Open it again.' });
  void closeDump();
  return undefined;
}

/**
 * Asks again and again, one request at a time, and at once after a stop or a journey in time. An answer of
 * `undefined` leaves the last one. `ask` must keep its identity while the question is the same.
 */
export function useObserved<Answer extends object | null>(ask: () => Promise<Answer | undefined>): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  const isInView = useContext(IsInView);
  useEffect(() => {
    if (!isInView) return;
    let isWanted = true;
    let hurry = () => {};
    const unsubscribe = useSession.subscribe(({ travel, latestStop, run }, before) => {
      if (travel !== before.travel || latestStop !== before.latestStop || run !== before.run) hurry();
    });
    void (async () => {
      while (isWanted) {
        const next = document.hidden ? undefined : await ask().catch(reportChangedFile);
        if (isWanted && next !== undefined)
          setAnswer((before) => next && sharingParts<NonNullable<Answer>>(next, before));
        await new Promise<void>((resolve) => {
          hurry = resolve;
          setTimeout(resolve, INTERVAL_MILLISECONDS);
        });
      }
    })();
    return () => {
      isWanted = false;
      unsubscribe();
    };
  }, [ask, isInView]);
  return answer;
}
