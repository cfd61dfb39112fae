import { compileFile, downloadBeam, downloadFile, runTests, showFile } from '../actions/code.ts';
import { chooseFiles } from '../actions/files.ts';
import { chooseFolder } from '../actions/folders.ts';
import { documentInUse, showModule } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { openDialog, usePage } from '../store/page.ts';
import { selectModule, useSession } from '../store/session.ts';
import type { Command } from './commands.ts';

/** More modules or files than this go in a submenu. */
const LISTED = 5;

/** For the module or file that the user last worked in. */
export function codeCommands(): Command[][] {
  const state = useSession.getState();
  const subject = documentInUse();
  const module = selectModule(subject.module ?? usePage.getState().cursor?.module)(state);
  const focused = usePage.getState().editedFile;
  const file = focused ?? subject.file ?? module?.file;
  const debugged = state.modules.flatMap(({ name, debugged }) => (debugged ? [name] : []));
  return [
    [
      { title: 'Open Files…', keys: ['Mod+O'], run: chooseFiles },
      { title: 'Open Folder…', run: chooseFolder },
      { title: 'New File…', run: () => openDialog({ kind: 'newFile' }) },
    ],
    [
      { title: 'Interpret…', keys: ['Mod+I'], run: () => openDialog({ kind: 'interpret' }) },
      { title: 'Delete from Debugging', disabled: debugged.length === 0, submenu: deletions(debugged) },
    ],
    [
      { title: 'Compile and Load', keys: ['Mod+S'], disabled: !file, run: () => file && compileFile(file) },
      { title: 'Run EUnit Tests', disabled: !module?.hasTests, run: () => module && runTests(module) },
      { title: 'Download Source', disabled: !file, run: () => file && downloadFile(file) },
      { title: 'Download .beam', disabled: !module, run: () => module && downloadBeam(module.name) },
    ],
  ];
}

/** A module that is deleted stays open, and runs compiled. */
const deletions = (modules: readonly string[]): Command[] => [
  { title: 'All Modules', run: () => session().stopDebugging(modules) },
  ...modules.map((name) => ({ title: name, run: () => session().stopDebugging([name]) })),
];

export function viewCommands(): Command[] {
  const { modules, files } = useSession.getState();
  const views = modules.map(({ name }) => ({ title: name, run: () => showModule(name) }));
  const edits = files
    .filter(({ hasModules }) => !hasModules)
    .map(({ name }) => ({ title: name, run: () => showFile(name) }));
  const grouped = (title: string, commands: Command[]): Command[] =>
    commands.length > LISTED
      ? [{ title, submenu: commands }]
      : commands.map((command) => ({ ...command, title: `${title} ${command.title}` }));
  return [...grouped('View Module', views), ...grouped('Edit', edits)];
}
