import type { Outcome } from '@beamscope/session';
import { currentFocus, showModule, showProcess } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { dismissAll, report } from '../store/notices.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { replaceSession } from './node.ts';

export async function makeLink(): Promise<Outcome<string>> {
  const outcome = await session().share(currentFocus());
  return outcome.kind === 'done'
    ? { kind: 'done', value: `${location.origin}${location.pathname}#${outcome.value}` }
    : outcome;
}

/** Tells whether the address holds a link that can be opened. */
export async function openLinkInAddress(): Promise<boolean> {
  const fragment = location.hash.slice(1);
  if (fragment === '') return false;
  dismissAll();
  const problem = await session().checkLink(fragment);
  if (problem) report(problem);
  else replaceSession('Open the link', () => void openLink(fragment));
  return problem === undefined;
}

async function openLink(fragment: string): Promise<void> {
  usePage.setState({ example: undefined });
  const outcome = await session().openLink(fragment);
  if (outcome.kind === 'refused') return report(outcome.problem);
  const { focus, problem } = outcome.value;
  if (problem) report(problem);
  const { modules } = useSession.getState();
  const module = modules.find(({ name }) => name === focus.module) ?? modules.find(({ debugged }) => debugged);
  if (module !== undefined) showModule(module.name);
  const process = focus.process ?? useSession.getState().processes.find(({ status }) => status === 'break')?.pid;
  if (process !== undefined) showProcess(process);
}
