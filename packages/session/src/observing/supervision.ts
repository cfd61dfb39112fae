import { Atom, atom, isTuple, Pid } from '@beamscope/term';
import type { Node, Process } from '@beamscope/vm';
import type { SupervisedView, SupervisionView } from '../api.ts';
import type { Run } from '../run/run.ts';
import { briefly, nameOf, pidText } from './describe.ts';
import { type Child, isSupervisor, Supervisor } from './supervisors.ts';

const MOST_CHILDREN = 40;
const MOST_IN_A_TREE = 400;
const MOST_TREES = 100;

/** By the number of each one's master, which is the group leader of its processes. */
function applicationsOf(node: Node): Map<number, string> {
  const names = new Map<number, string>();
  node.tables.named(atom('ac_tab'))?.store.visitAfter(undefined, (row) => {
    const [key, master] = isTuple(row) ? row : [];
    if (isTuple(key) && key[0] === atom('application_master') && key[1] instanceof Atom && master instanceof Pid)
      names.set(master.number, key[1].name);
    return true;
  });
  return names;
}

export function supervisionOf({ restarts }: Run, node: Node): SupervisionView {
  const supervisors = new Map<Process, { strategy: string; children: Child[] }>();
  for (const process of node.processes.all()) {
    if (!process.isAlive || !isSupervisor(process)) continue;
    const supervisor = new Supervisor(process);
    supervisors.set(process, { strategy: supervisor.strategy, children: supervisor.children() });
  }
  const supervised = new Set(
    [...supervisors.values()].flatMap(({ children }) => children.map(({ pid }) => pid?.number)),
  );
  // A worker such as poolboy's starts a supervisor of its own, which is drawn below it.
  const adopted = new Map<Process, Child[]>();
  for (const process of supervisors.keys()) {
    const parent = process.parent && node.processes.find(process.parent);
    if (!parent || supervised.has(process.pid.number) || !supervised.has(parent.pid.number)) continue;
    if (supervisors.has(parent) || !parent.links?.has(process)) continue;
    adopted.set(parent, [...(adopted.get(parent) ?? []), { id: undefined, pid: process.pid, restartType: undefined }]);
    supervised.add(process.pid.number);
  }
  let room = 0;

  function viewOf(key: string, label: string, process: Process | undefined, restartCount: number): SupervisedView {
    const { strategy, children = (process && adopted.get(process)) ?? [] } =
      (process && supervisors.get(process)) ?? {};
    const shown = children.slice(0, Math.min(MOST_CHILDREN, room));
    room -= shown.length;
    const parent = process?.pid as Pid;
    return {
      key,
      label,
      pid: process && pidText(process.pid),
      strategy,
      restartCount: restartCount + (process && strategy ? restarts.countOf(parent, { id: undefined }, true) : 0),
      omitted: children.length - shown.length,
      children: shown.map(({ id, pid }, position) => {
        const child = pid && node.processes.find(pid);
        if (id === undefined) return viewOf(`${key}/${pid?.number}`, child ? nameOf(child) : 'child', child, 0);
        return viewOf(`${key}/#${position}`, briefly(id), child, restarts.countOf(parent, { id }, child !== undefined));
      }),
    };
  }

  const applications = applicationsOf(node);
  const trees = [...supervisors.keys()]
    .filter(({ pid }) => !supervised.has(pid.number))
    .slice(-MOST_TREES)
    .map((process) => {
      const parent = process.parent && node.processes.find(process.parent);
      // An application's top supervisor is started by a helper of its master.
      const isTop = parent?.parent?.number === process.groupLeader.number;
      const application = isTop ? applications.get(process.groupLeader.number) : undefined;
      room = MOST_IN_A_TREE;
      const title = application ?? (process.name ? nameOf(process) : `${nameOf(process)} ${pidText(process.pid)}`);
      return { title, isApplication: application !== undefined, root: viewOf(title, nameOf(process), process, 0) };
    });
  return { trees, exits: restarts.exits.value };
}
