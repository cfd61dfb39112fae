import type { Compiled, InputFile, ModuleView } from '@beamscope/session';
import { baseNameOf } from '@beamscope/session/paths';
import { closeDocuments, showFileWindow, showModule } from '../layout/windows.ts';
import { editFile, session } from '../session/client.ts';
import { dismissAll, note, report, reportAll } from '../store/notices.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { download } from './download.ts';
import { runInShell } from './shell.ts';

/** As its own language writes it. */
export const shortName = (module: string): string => module.replace(/^Elixir\.(?=[A-Z])/, '');

/** A module's source is shown as the module, with its breakpoints. */
export function showFile(file: string, line?: number, column = 1): void {
  const module = useSession.getState().modules.find((each) => each.file === file && !each.whyNotDebuggable);
  if (module) showModule(module.name);
  else showFileWindow(file);
  if (line) usePage.setState({ textToReveal: { file, line, column } });
}

/** Tells whether it compiled. */
function settle({ hasFailed, problems }: Compiled, inView: string | undefined): boolean {
  reportAll(problems);
  const error = useSession.getState().diagnostics.find(({ severity }) => severity === 'error');
  const own = useSession.getState().diagnostics.find(({ severity, file }) => severity === 'error' && file === inView);
  const first = own ?? error;
  if (hasFailed && first) showFile(first.file, first.line, first.column);
  return !hasFailed;
}

export async function compileFile(file: string): Promise<void> {
  dismissAll();
  const hadModules = useSession.getState().modules.some((each) => each.file === file && !each.whyNotDebuggable);
  const compiled = await session().compileFile(file);
  if (!settle(compiled, file)) return;
  const { modules } = compiled;
  note(
    modules.length === 0
      ? `Saved ${file}`
      : `Loaded ${modules.length > 3 ? `${modules.length} modules` : modules.map(shortName).join(', ')}`,
  );
  if (hadModules || !useSession.getState().modules.some((each) => each.file === file)) return;
  showFile(file);
  closeDocuments((subject) => subject.file === file);
}

export const revertFile = (file: string): Promise<void> => editFile(file, undefined);

export async function runTests({ name, quotedName, file }: ModuleView): Promise<void> {
  dismissAll();
  if (settle(await session().prepareTests(name), file))
    await runInShell('erlang', `eunit:test(${quotedName}, [verbose]).`);
}

export async function setDebugged(modules: readonly string[], isDebugged: boolean): Promise<void> {
  if (isDebugged) reportAll(await session().debugModules(modules));
  else await session().stopDebugging(modules);
}

const save = ({ name, bytes }: InputFile): void => download(baseNameOf(name), bytes);

export async function downloadFile(name: string): Promise<void> {
  const file = await session().exportFile(name);
  if (file) save(file);
}

export async function downloadBeam(module: string): Promise<void> {
  const outcome = await session().exportBeam(module);
  if (outcome.kind === 'done') save(outcome.value);
  else report(outcome.problem);
}
