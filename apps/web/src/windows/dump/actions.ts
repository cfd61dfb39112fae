import { download } from '../../actions/download.ts';
import type { Source } from '../../actions/files.ts';
import { showLargeWindow } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { report } from '../../store/notices.ts';
import { withProgress } from '../../store/page.ts';
import { chooseSubject, useObserving } from '../observe/store.ts';

const DUMP_NAME = 'erl_crash.dump';
const DUMP_START = '=erl_crash_dump';
const PROGRESS_MILLISECONDS = 100;

/** Dumps get all kinds of names, such as erl_crash.dump.1 or crash.txt. One inside a project is just left over. */
export const mayBeDump = ({ name }: Source, _position: number, all: readonly Source[]): boolean =>
  !name.includes('/') &&
  (name.endsWith('.dump') || (all.length === 1 && !/\.(beam|[eh]rl|exs?|zip|ez|src|app|beamscope)$/.test(name)));

/** Tells whether it opened, or gives `undefined` for a file that is not meant as a dump. */
export async function openIfDump({ name, read }: Source): Promise<boolean | undefined> {
  const start = await read()
    .then(async (file) => ({ file, text: await file.slice(0, DUMP_START.length).text() }))
    .catch(() => undefined);
  return start && (start.text === DUMP_START || name.endsWith('.dump')) ? openDump(name, start.file) : undefined;
}

async function openDump(name: string, file: Blob): Promise<boolean> {
  const show = (progress: number) => useObserving.setState({ opening: { name, progress } });
  let isOpening = true;
  const timer = setInterval(async () => {
    const progress = await session().dumpProgress();
    if (!isOpening) return;
    if (useObserving.getState().opening === undefined) showLargeWindow('dump');
    show(progress);
  }, PROGRESS_MILLISECONDS);
  try {
    const outcome = await session().openDump(name, file);
    if (outcome.kind === 'refused') report(outcome.problem);
    else {
      useObserving.setState(({ dumpCount }) => ({
        subject: 'dump',
        pid: undefined,
        table: undefined,
        dump: outcome.value,
        dumpCount: dumpCount + 1,
      }));
      showLargeWindow('dump');
    }
    return outcome.kind === 'done';
  } finally {
    isOpening = false;
    clearInterval(timer);
    useObserving.setState({ opening: undefined });
  }
}

export async function closeDump(): Promise<void> {
  chooseSubject('node');
  useObserving.setState({ dump: undefined });
  await session().closeDump();
}

const dumpOfNode = (): Promise<Blob> =>
  withProgress('Writing a crash dump', async () => new Blob((await session().dumpNode()) as unknown as BlobPart[]));

export const saveDumpOfNode = async (): Promise<void> => download(DUMP_NAME, await dumpOfNode());
export const openDumpOfNode = async (): Promise<boolean> => openDump(DUMP_NAME, await dumpOfNode());
