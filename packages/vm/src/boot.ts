import { BeamFile, readChunks } from '@beamscope/beam';
import { atom, binaryOfText, listOf } from '@beamscope/term';
import { LoadedModule, SOCKET_MODULES } from './code/loaded-module.ts';
import { isFailure } from './files/file-system.ts';
import { BootError } from './installation.ts';
import type { Node } from './node.ts';
import type { Priority } from './processes/run-queue.ts';
import { spawnProcess } from './processes/spawn.ts';

/** In the order of their pids, after `init`. A release may lack one. */
const SYSTEM_PROCESSES: readonly (readonly [module: string, priority: Priority])[] = [
  ['erts_code_purger', 'high'],
  ['erts_literal_area_collector', 'high'],
  ['erts_dirty_process_signal_handler', 'normal'],
  ['erts_dirty_process_signal_handler', 'high'],
  ['erts_dirty_process_signal_handler', 'max'],
  ['erts_trace_cleaner', 'normal'],
];

/** Does what ERTS does before any Erlang code runs. From there on `init` is in charge. */
export function boot(node: Node, flags: readonly string[]): void {
  preload(node);
  const { root, ertsVersion } = node.installation;
  const home = node.host.environment.HOME;
  const given = ['-root', root, '-bindir', `${root}/erts-${ertsVersion}/bin`, '-progname', 'erl', '--'];
  const commandLine = [...given, ...(home === undefined ? [] : ['-home', home, '--']), ...flags];
  const init = spawnProcess(
    node,
    undefined,
    atom('erl_init'),
    atom('start'),
    [atom('init'), listOf(commandLine.map(binaryOfText))],
    { isSystem: true },
  );
  for (const [module, priority] of SYSTEM_PROCESSES) {
    if (node.code.current(atom(module)) !== undefined)
      spawnProcess(node, init, atom(module), atom('start'), [], { priority, isSystem: true });
  }
}

function preload(node: Node): void {
  const folder = node.installation.preloadedFolder;
  const names = node.host.files.listDirectory(folder);
  if (isFailure(names)) throw new BootError(`OTP's preloaded modules in ${folder} cannot be read (${names})`);
  for (const name of names.toSorted()) {
    if (!name.endsWith('.beam') || SOCKET_MODULES.includes(name.slice(0, -'.beam'.length))) continue;
    const bytes = node.host.files.readFile(`${folder}/${name}`, 'loading');
    if (isFailure(bytes)) throw new BootError(`${folder}/${name} cannot be read (${bytes})`);
    // ERTS is built without their lines, so stacktraces show none.
    const chunks = new Map([...readChunks(bytes)].filter(([chunkName]) => chunkName !== 'Line'));
    node.code.install(new LoadedModule(node, new BeamFile(chunks), true));
  }
}
