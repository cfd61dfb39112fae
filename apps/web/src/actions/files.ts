import type { InputFile, Problem } from '@beamscope/session';
import type { Example } from '../examples.ts';
import { showModule } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { dismissAll, note, reportAll } from '../store/notices.ts';
import { usePage, withProgress } from '../store/page.ts';
import { selectModule, useSession } from '../store/session.ts';
import { setBreakpoint } from './breakpoints.ts';
import { fillShell, holdInputUntil } from './shell.ts';

export const FILE_INPUT_ID = 'open-files';
const FILE_SIZE_LIMIT = 32 * 2 ** 20;

interface Source {
  readonly name: string;
  read(): Promise<Blob>;
}

export const chooseFiles = (): void => document.getElementById(FILE_INPUT_ID)?.click();

export const openLocalFiles = (files: readonly File[]): Promise<boolean> =>
  open(files.map((file) => ({ name: file.name, read: async () => file })));

/** The files that the `beamscope` command was given. */
export async function openServedFiles(): Promise<void> {
  try {
    const index: { files: { name: string; url: string }[] } = await (await fetched('opened/index.json')).json();
    await open(index.files.map(({ name, url }) => served(name, url)));
  } catch (error) {
    reportAll([unreadable('The list of files to open', error, 'Check that the beamscope command is still running.')]);
  }
}

export async function openExample(example: Example): Promise<void> {
  const sources = example.modules
    .flatMap((module) => [`${module}.beam`, `${module}.erl`])
    .map((name) => served(name, `examples/${name}`));
  if (!(await open(sources))) return;
  await setBreakpoint({ active: true, action: 'enable', condition: '', ...example.breakpoint });
  showModule(example.breakpoint.module, example.breakpoint.line);
  usePage.setState({ example });
  fillShell(example.command);
}

const served = (name: string, url: string): Source => ({ name, read: async () => (await fetched(url)).blob() });

async function fetched(url: string): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The server answered ${response.status}`);
  return response;
}

const unreadable = (name: string, error: unknown, advice: string): Problem => ({
  title: `${name} could not be read`,
  detail: `${String(error instanceof Error ? error.message : error).replace(/\.$/, '')}. ${advice}`,
});

async function read(source: Source): Promise<InputFile | Problem> {
  try {
    const blob = await source.read();
    if (blob.size <= FILE_SIZE_LIMIT) return { name: source.name, bytes: new Uint8Array(await blob.arrayBuffer()) };
    return {
      title: `${source.name} is too large to open`,
      detail: `A file may have up to ${FILE_SIZE_LIMIT / 2 ** 20} MB. Open .beam files and their sources.`,
    };
  } catch (error) {
    return unreadable(source.name, error, 'If it is a folder, open the files in it instead.');
  }
}

/** Tells whether all of them opened. */
async function open(sources: readonly Source[]): Promise<boolean> {
  if (sources.length === 0) return false;
  dismissAll();
  return withProgress(
    sources.length === 1 ? `Opening ${sources[0].name}` : `Opening ${sources.length} files`,
    async () => {
      const reading = Promise.all(sources.map(read));
      holdInputUntil(reading);
      const results = await reading;
      const opened = await session().openFiles(results.filter((result) => 'bytes' in result));
      const problems = [...results.filter((result) => 'title' in result), ...opened.problems];
      reportAll(problems);
      if (opened.switchedFor !== undefined)
        note(
          `Switched to OTP ${useSession.getState().release}`,
          `${opened.switchedFor} needs it. The node was restarted, with your files and breakpoints.`,
        );
      const debugged = opened.modules.filter((name) => selectModule(name)(useSession.getState())?.debugged);
      // A whole project would bury the page in windows; Monitor lists the rest.
      for (const name of debugged.slice(0, debugged.length > 3 ? 1 : 3).reverse()) showModule(name);
      return problems.length === 0;
    },
  );
}
