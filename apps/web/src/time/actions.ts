import type { PidText, Problem, Product, WayBack } from '@beamscope/session';
import { showProcess } from '../layout/windows.ts';
import { session, useLostWorkers } from '../session/client.ts';
import { note, report } from '../store/notices.ts';
import { useSession } from '../store/session.ts';

interface Way {
  readonly title: string;
  readonly explanation: string;
  readonly keys: readonly string[];
}

export const WAYS_BACK: Record<WayBack, Way> = {
  over: {
    title: 'Step Back',
    explanation: 'Go to the expression before, over calls',
    keys: ['Mod+F10', "Mod+Shift+'"],
  },
  into: { title: 'Step Back Into', explanation: 'Go to the expression before, into calls', keys: ['Mod+F11'] },
  out: { title: 'Step Back Out', explanation: 'Go to where this function was called', keys: ['Mod+Shift+F11'] },
  toBreakpoint: { title: 'Reverse Continue', explanation: 'Go to the breakpoint hit before', keys: ['Shift+F8'] },
};

const DIVERGED: Problem = {
  title: 'The past did not come out as it was',
  detail:
    'This is a fault in Beamscope, so please report it with a link. The session is back in the present, unharmed.',
};

async function remarkOn(journey: Promise<Problem | undefined>): Promise<void> {
  const remark = await journey;
  if (remark && !useSession.getState().travel.hasDiverged) note(remark.title, remark.detail);
}

export const goBack = (pid: PidText, way: WayBack): Promise<void> => remarkOn(session().goBack(pid, way));
export const goToMark = (id: number): Promise<void> => remarkOn(session().goToMark(id));
export const goToProbe = (probe: number): Promise<void> => remarkOn(session().goToProbe(probe));
export const goToTraced = (id: number): Promise<void> => remarkOn(session().goToTraced(id));
export const goToSlice = (slices: number): Promise<void> => remarkOn(session().goToSlice(slices));
export const measurePast = (): Promise<void> => remarkOn(session().measurePast());
export const goToOrigin = (product: Product): Promise<void> => remarkOn(session().goToOrigin(product));

let wantedPosition: number | undefined;
let seeking: Promise<void> | undefined;

/** A drag asks for many positions, and only the latest is worth going to. */
export function seek(position: number): Promise<void> {
  wantedPosition = position;
  seeking ??= (async () => {
    while (wantedPosition !== undefined) {
      const next = wantedPosition;
      wantedPosition = undefined;
      await remarkOn(session().goToPosition(next));
    }
  })().finally(() => {
    seeking = undefined;
  });
  return seeking;
}

/** Shows the process that a journey has ended at, and tints the page while it is in the past. */
export function followTravel(): void {
  useLostWorkers.subscribe(() => {
    seeking = undefined;
  });
  useSession.subscribe(({ travel }, before) => {
    document.documentElement.toggleAttribute('data-past', travel.past !== undefined);
    if (travel.hasDiverged && !before.travel.hasDiverged) report(DIVERGED);
    const { count, process } = travel.arrival;
    if (count !== before.travel.arrival.count && process !== undefined) showProcess(process);
  });
}
