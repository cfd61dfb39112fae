import type { InputFile, OpenedFiles, Problem } from '@beamscope/session';
import { FILE_LIMITS } from '@beamscope/session/paths';
import { type Example, filesOf } from '../examples.ts';
import { showLargeWindow, showModule } from '../layout/windows.ts';
import { siteVersion } from '../offline/keep.ts';
import { withVersion } from '../offline/site.ts';
import { isSessionFile } from '../saved/session-file.ts';
import { session } from '../session/client.ts';
import { dismissAll, note, reportAll } from '../store/notices.ts';
import { usePage, withProgress } from '../store/page.ts';
import { selectModule, useSession } from '../store/session.ts';
import { mayBeDump, openIfDump } from '../windows/dump/actions.ts';
import { setBreakpoint } from './breakpoints.ts';
import { showFile } from './code.ts';
import { openSessionFile } from './links.ts';
import { holdInputUntil, offerInShell } from './shell.ts';

export const FILE_INPUT_ID = 'open-files';
/** A browser fails requests when it has very many under way. */
const READ_AT_ONCE = 50;
const CONNECTING_MILLISECONDS = 10_000;

export interface Source {
  readonly name: string;
  read(): Promise<Blob>;
}

export const chooseFiles = (): void => document.getElementById(FILE_INPUT_ID)?.click();

export const openLocalFiles = (files: readonly File[]): Promise<boolean> =>
  openSources(files.map((file) => ({ name: file.name, read: async () => file })));

export async function openExample(example: Example): Promise<void> {
  const sources = filesOf(example).map((name) => served(name, withVersion(`examples/${name}`, siteVersion)));
  if (!(await openSources(sources))) return;
  const { breakpoint, modules, window, nodes = [] } = example;
  // A name that is in use is refused, and that node will do.
  for (const name of nodes) await session().addNode(name);
  if (breakpoint) await setBreakpoint({ active: true, action: 'enable', condition: '', ...breakpoint });
  showModule(breakpoint?.module ?? modules[0], breakpoint?.line);
  if (window) showLargeWindow(window);
  if (nodes.length > 0) await withProgress('Connecting the nodes', untilNodesConnect);
  usePage.setState({ example });
  await offerInShell(modules[0].startsWith('Elixir.') ? 'elixir' : 'erlang', example.command);
}

/** The command of an example counts on `nodes()`. An old cut never mends by itself, so the wait has an end. */
async function untilNodesConnect(): Promise<void> {
  const end = Date.now() + CONNECTING_MILLISECONDS;
  const isConnected = () => useSession.getState().cluster.routes.some(({ status }) => status === 'connected');
  while (!isConnected() && Date.now() < end) await new Promise((resolve) => setTimeout(resolve, 50));
}

export const served = (name: string, url: string): Source => ({ name, read: async () => (await fetched(url)).blob() });

export async function fetched(url: string): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The server answered ${response.status}`);
  return response;
}

export const unreadable = (name: string, error: unknown, advice: string): Problem => ({
  title: `${name} could not be read`,
  detail: `${String(error instanceof Error ? error.message : error).replace(/\.$/, '')}. ${advice}`,
});

async function read(source: Source): Promise<InputFile | Problem> {
  try {
    const blob = await source.read();
    if (blob.size <= FILE_LIMITS.fileSize)
      return { name: source.name, bytes: new Uint8Array(await blob.arrayBuffer()) };
    return {
      title: `${source.name} is too large to open`,
      detail: `A file may have up to ${FILE_LIMITS.fileSize / 2 ** 20} MB. Open .beam files and their sources.`,
    };
  } catch (error) {
    return unreadable(source.name, error, 'If it is a folder, drop it on the page or use Open Folder.');
  }
}

/** It stops at the limits, so that a folder of any size is refused quickly. */
export async function readAll(sources: readonly Source[]): Promise<(InputFile | Problem)[]> {
  const { fileCount, totalSize } = FILE_LIMITS;
  const results: (InputFile | Problem)[] = [];
  let size = 0;
  while (results.length < sources.length && sources.length <= fileCount && size <= totalSize) {
    const batch = await Promise.all(sources.slice(results.length, results.length + READ_AT_ONCE).map(read));
    results.push(...batch);
    size = batch.reduce((sum, result) => sum + ('bytes' in result ? result.bytes.length : 0), size);
  }
  if (sources.length <= fileCount && size <= totalSize) return results;
  const detail = `Up to ${fileCount} files, of ${totalSize / 2 ** 20} MB together, can be opened at once. Open only the applications that you need.`;
  return [{ title: 'There is too much to open', detail }];
}

/** Tells whether all of them opened. */
export async function openSources(sources: readonly Source[]): Promise<boolean> {
  if (sources.length === 0) return false;
  dismissAll();
  const sessionFile = sources.length === 1 ? sources.find(isSessionFile) : undefined;
  if (sessionFile) return openSessionFile(sessionFile);
  const dump = sources.find(mayBeDump);
  const hasDumpOpened = dump && (await openIfDump(dump));
  if (hasDumpOpened !== undefined)
    return hasDumpOpened && (sources.length === 1 || openSources(sources.filter((source) => source !== dump)));
  return withProgress(
    sources.length === 1 ? `Opening ${sources[0].name}` : `Opening ${sources.length} files`,
    async () => {
      const reading = readAll(sources);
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
      showOpened(opened);
      return problems.length === 0;
    },
  );
}

function showOpened({ modules, failed }: OpenedFiles): void {
  const state = useSession.getState();
  const views = modules
    .flatMap((name) => selectModule(name)(state) ?? [])
    .filter(({ debugged, file }) => debugged || file || state.modules.length === 1);
  // A project's main module is named like its application, or tends to have the shortest name, and the modules of one file need one window.
  const shortestFirst = views.toSorted((left, right) => left.name.length - right.name.length);
  const distinct = shortestFirst.filter(
    ({ file }, at) => !file || shortestFirst.findIndex((other) => other.file === file) === at,
  );
  const isApplication = ({ name }: { name: string }) =>
    state.files.some((file) => `/${file.name}`.endsWith(`/${name}.app`));
  // A whole project would bury the page in windows; Monitor lists the rest.
  const shown =
    distinct.length > 3
      ? [distinct.find(isApplication) ?? distinct[0]]
      : views.filter((view) => distinct.includes(view));
  for (const { name } of shown.reverse()) showModule(name);
  const error = state.diagnostics.find(({ severity, file }) => severity === 'error' && file === failed[0]);
  // A bad file does not pull the user away from a stop.
  if (failed.length > 0 && state.stoppedCount === 0) showFile(failed[0], error?.line, error?.column);
}
