import type { Focus, PidText } from '@beamscope/session';
import type { AddPanelPositionOptions, DockviewApi, IDockviewPanel, SerializedDockview } from 'dockview-react';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';
import { recall, remember } from '../store/remembered.ts';

export type FixedWindow = 'monitor' | 'shell' | 'welcome' | 'hindsight';

const TITLES = {
  monitor: 'Monitor',
  shell: 'Shell',
  welcome: 'Welcome',
  hindsight: 'Log in Hindsight',
};

/** These need room, so they open among the documents. Their code is fetched when they first do. */
export const LARGE_WINDOWS = {
  cluster: 'Cluster',
  explore: 'Explore Schedules',
  trace: 'Trace',
  sequence: 'Sequence Chart',
  profile: 'Profile',
  processes: 'Processes',
  supervision: 'Supervision Trees',
  waits: 'Who Waits for Whom',
  tables: 'Tables',
  memory: 'Memory',
  dump: 'Crash Dump',
};
export type LargeWindow = keyof typeof LARGE_WINDOWS;

const MONITOR_WIDTH = 296;
const SHELL_SHARE = 0.25;

let dock: DockviewApi | undefined;

/** A document shows something of the session, so it does not outlive the session as the layout does. */
const isDocument = (panel: IDockviewPanel): boolean => panel.id === 'welcome' || !(panel.id in TITLES);

const panels = (): IDockviewPanel[] => dock?.panels ?? [];

export function adoptDock(api: DockviewApi): void {
  dock = api;
  if (!restoreLayout(api)) resetLayout();
  api.onDidLayoutChange(() => remember('layout', api.toJSON()));
  const follow = (panel: IDockviewPanel) => panel.params?.pid && session().followProcesses(attachedProcesses());
  api.onDidAddPanel(follow);
  api.onDidRemovePanel(follow);
  api.onDidActivePanelChange(() => {
    const pid = api.activePanel?.params?.pid;
    if (pid !== undefined) usePage.setState({ process: pid });
  });
}

function restoreLayout(api: DockviewApi): boolean {
  const saved = recall('layout');
  if (saved === null) return false;
  try {
    api.fromJSON(saved as SerializedDockview);
  } catch {
    return false;
  }
  showWindow('welcome');
  for (const panel of api.panels) if (isDocument(panel) && panel.id !== 'welcome') panel.api.close();
  return api.getPanel('monitor') !== undefined && api.getPanel('shell') !== undefined;
}

export function resetLayout(): void {
  const documents = panels().filter((panel) => isDocument(panel) && panel.id !== 'welcome');
  const shown = documents.map(({ id, title = '', params, api }) => ({ id, title, params, component: api.component }));
  dock?.clear();
  showWindow('welcome');
  showWindow('shell');
  showWindow('monitor');
  for (const document of shown) showDocument(document);
}

/** Tells whether the window is open. */
function bringForward(id: string): boolean {
  const panel = dock?.getPanel(id);
  if (panel && !panel.api.isActive) panel.api.setActive();
  return panel !== undefined;
}

export function showWindow(id: FixedWindow): void {
  if (dock === undefined || bringForward(id)) return;
  const common = { id, component: id, title: TITLES[id] };
  if (id === 'monitor') dock.addPanel({ ...common, position: { direction: 'left' }, initialWidth: MONITOR_WIDTH });
  // A tool goes beside the shell, so that the code that it leads to stays in view.
  else if (id !== 'welcome' && dock.getPanel('shell'))
    dock.addPanel({ ...common, position: { referencePanel: 'shell' } });
  else if (id === 'welcome') dock.addPanel({ ...common, position: documentPosition() });
  else {
    const referencePanel = dockedDocument();
    const position = referencePanel ? { referencePanel, direction: 'below' } : { direction: 'below' };
    dock.addPanel({ ...common, position, initialHeight: Math.round(innerHeight * SHELL_SHARE) });
  }
}

const dockedDocument = () => panels().find((panel) => isDocument(panel) && panel.api.location.type === 'grid');

function documentPosition(component?: string): AddPanelPositionOptions | undefined {
  const referencePanel = panels().find((panel) => panel.api.component === component) ?? dockedDocument();
  if (referencePanel) return { referencePanel };
  const shell = dock?.getPanel('shell');
  if (shell?.api.location.type === 'grid') return { referencePanel: shell, direction: 'above' };
  return panels().length > 0 ? { direction: 'right' } : undefined;
}

function showDocument(document: { id: string; component: string; title: string; params: object | undefined }): void {
  if (bringForward(document.id)) return;
  dock?.addPanel({ ...document, position: documentPosition(document.component) });
  dock?.getPanel('welcome')?.api.close();
}

export const showLargeWindow = (id: LargeWindow): void =>
  showDocument({ id, component: id, title: LARGE_WINDOWS[id], params: {} });

export function showModule(module: string, line?: number): void {
  showDocument({ id: `module ${module}`, component: 'module', title: `View Module ${module}`, params: { module } });
  if (line !== undefined) usePage.setState({ lineToReveal: { module, line } });
}

export function showFileWindow(file: string): void {
  showDocument({ id: `file ${file}`, component: 'file', title: `Edit ${file.replace(/.*\//, '')}`, params: { file } });
}

/** What the active window shows, or else a window that is in view. */
export function documentInUse(): { module?: string; file?: string } {
  const showsCode = (panel: IDockviewPanel | undefined) => panel?.params?.module ?? panel?.params?.file;
  return [dock?.activePanel, ...panels().filter((panel) => panel.api.isVisible)].find(showsCode)?.params ?? {};
}

export function showProcess(pid: PidText): void {
  showDocument({ id: `process ${pid}`, component: 'process', title: `Attach Process ${pid}`, params: { pid } });
  usePage.setState({ process: pid });
}

export const openDocuments = (): { title: string; show: () => void }[] =>
  panels()
    .filter((panel) => isDocument(panel) && panel.id !== 'welcome')
    .map(({ id, title = id }) => ({ title, show: () => bringForward(id) }));

export const attachedProcesses = (): PidText[] => panels().flatMap((panel) => panel.params?.pid ?? []);

export const visibleProcesses = (): PidText[] =>
  panels().flatMap((panel) => (panel.api.isVisible ? (panel.params?.pid ?? []) : []));

/** The Welcome window takes the place of the last document, so that the layout keeps its shape. */
export function closeDocuments(isStale: (subject: { module?: string; file?: string; pid?: PidText }) => boolean): void {
  const documents = panels().filter(isDocument);
  const stale = documents.filter((panel) => panel.id !== 'welcome' && isStale(panel.params ?? {}));
  if (stale.length > 0 && stale.length === documents.length) showWindow('welcome');
  for (const panel of stale) panel.api.close();
}

export function closeWindow(id = dock?.activePanel?.id ?? ''): void {
  const panel = dock?.getPanel(id);
  if (panel && isDocument(panel) && id !== 'welcome' && panels().filter(isDocument).length === 1) showWindow('welcome');
  panel?.api.close();
}

export function floatActiveWindow(): void {
  if (dock?.activePanel) dock.addFloatingGroup(dock.activePanel, { x: 120, y: 60, width: 760, height: 460 });
}

export function currentFocus(): Focus {
  const { process, cursor, shell } = usePage.getState();
  const modules = panels().filter((panel) => panel.api.component === 'module');
  const module =
    modules.find((panel) => panel.api.isVisible) ?? modules.find((panel) => panel.params?.module === cursor?.module);
  const visible = visibleProcesses();
  return {
    shell,
    module: module?.params?.module,
    modules: modules.map((panel) => panel.params?.module),
    process: visible.find((pid) => pid === process) ?? visible[0],
  };
}
