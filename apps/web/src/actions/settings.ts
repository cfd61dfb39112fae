import type { Area, AttachEvent, SessionOptions } from '@beamscope/session';
import { session } from '../session/client.ts';
import { note, report, reportAll } from '../store/notices.ts';
import { withProgress } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { download } from './download.ts';

export const DEFAULT_BACK_TRACE_SIZE = 100;
const SETTINGS_SIZE_LIMIT = 4 * 2 ** 20;

export const changeOptions = (changes: Partial<SessionOptions>): Promise<void> =>
  session().setOptions({ ...useSession.getState().options, ...changes });

const withOrWithout = <Item>(items: readonly Item[], item: Item, isIn: boolean): Item[] => [
  ...items.filter((other) => other !== item),
  ...(isIn ? [item] : []),
];

export const showArea = (area: Area, isShown: boolean): Promise<void> =>
  changeOptions({ hiddenAreas: withOrWithout(useSession.getState().options.hiddenAreas ?? [], area, !isShown) });

export async function attachAt(event: AttachEvent, isOn: boolean): Promise<void> {
  const { autoAttach } = useSession.getState().settings;
  // The page opens a window at a stop by itself, which is no input to the run.
  if (event === 'break') await changeOptions({ attachesOnBreak: isOn });
  if (event !== 'break' || autoAttach.includes(event))
    await session().configure({ autoAttach: withOrWithout(autoAttach, event, isOn) });
}

export const saveSettings = async (): Promise<void> => download('debugger.state', await session().saveSettings());

export function chooseSettings(): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept: '.state' });
  input.addEventListener('change', () => input.files?.[0] && loadSettings(input.files[0]));
  input.click();
}

async function loadSettings(file: File): Promise<void> {
  if (file.size > SETTINGS_SIZE_LIMIT)
    return report({ title: `${file.name} is too large to be a settings file`, detail: 'Choose a .state file.' });
  const bytes = new Uint8Array(await file.arrayBuffer());
  const problems = await withProgress('Loading settings', () => session().loadSettings({ name: file.name, bytes }));
  if (problems.length === 0) note(`Loaded ${file.name}`);
  reportAll(problems);
}
