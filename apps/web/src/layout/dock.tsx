import './dock.css';
import {
  DockviewReact,
  type DockviewReadyEvent,
  type DockviewTheme,
  type IDockviewHeaderActionsProps,
  type IDockviewPanelHeaderProps,
  type IDockviewPanelProps,
} from 'dockview-react';
import { X } from 'lucide-react';
import { type FunctionComponent, useEffect, useRef } from 'react';
import { demoteAlerts } from '../controls/live-regions.ts';
import { useLostWorkers } from '../session/client.ts';
import { selectProcess, useSession } from '../store/session.ts';
import { AttachProcess } from '../windows/attach-process/attach-process.tsx';
import { Hindsight } from '../windows/hindsight/hindsight.tsx';
import { Monitor } from '../windows/monitor/monitor.tsx';
import { Shell, ShellActions } from '../windows/shell/shell.tsx';
import { EditFile } from '../windows/view-module/edit-file.tsx';
import { ViewModule } from '../windows/view-module/view-module.tsx';
import { Welcome } from '../windows/welcome.tsx';
import { LARGE_CONTENTS } from './large-windows.tsx';
import { adoptDock, closeWindow, showWindow } from './windows.ts';

const THEME: DockviewTheme = { name: 'beamscope', className: 'dock-theme', dndTabIndicator: 'line' };

// Dockview makes each group of tabs a region, and names it after the window in front.
const WINDOWS: Record<string, FunctionComponent<IDockviewPanelProps>> = {
  ...LARGE_CONTENTS,
  monitor: () => <Monitor />,
  shell: () => <Shell />,
  hindsight: () => <Hindsight />,
  welcome: () => <Welcome />,
  module: ({ params }: IDockviewPanelProps) => <ViewModule module={params.module} />,
  file: ({ params }: IDockviewPanelProps) => <EditFile file={params.file} />,
  process: ({ params }: IDockviewPanelProps) => <AttachProcess pid={params.pid} />,
};

/** A window starts afresh with a new worker, or it would wait for ever for an answer from the old one. */
function Window(props: IDockviewPanelProps) {
  const Contents = WINDOWS[props.api.component];
  return <Contents key={useLostWorkers(({ count }) => count)} {...props} />;
}

const COMPONENTS = Object.fromEntries(Object.keys(WINDOWS).map((name) => [name, Window]));

function onReady({ api }: DockviewReadyEvent): void {
  adoptDock(api);
  demoteAlerts('.dv-live-region-assertive');
}

export function Dock() {
  return (
    <main className="dock">
      <DockviewReact
        components={COMPONENTS}
        defaultTabComponent={Tab}
        rightHeaderActionsComponent={Actions}
        watermarkComponent={NoWindows}
        theme={THEME}
        floatingGroupBounds="boundedWithinViewport"
        announcements={false}
        onReady={onReady}
      />
    </main>
  );
}

function Tab({ api, params }: IDockviewPanelHeaderProps) {
  const status = useSession((state) => selectProcess(params.pid)(state)?.status);
  const element = useRef<HTMLDivElement>(null);
  // Dockview scrolls to a new tab while that is still empty, and before the menu of hidden tabs has taken its room.
  useEffect(() => {
    const strip = element.current?.closest('.dv-tabs-container');
    if (!strip) return;
    const observer = new ResizeObserver(() => {
      if (api.isVisible) element.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    });
    observer.observe(strip);
    return () => observer.disconnect();
  }, [api]);
  return (
    <div ref={element} className="tab">
      {status && <span className="status-dot" data-status={status} />}
      {api.title}
      {/* A tab cannot hold a control of its own; the keyboard has Close This Window. */}
      <span
        aria-hidden
        className="icon-button"
        title="Close"
        onPointerDown={(event) => event.stopPropagation()}
        onClick={(event) => {
          event.stopPropagation();
          closeWindow(api.id);
        }}
      >
        <X />
      </span>
    </div>
  );
}

const Actions = ({ activePanel }: IDockviewHeaderActionsProps) =>
  activePanel?.id === 'shell' ? <ShellActions /> : null;

function NoWindows() {
  return (
    <div className="placeholder">
      <p>All windows are closed.</p>
      <button type="button" className="button" onClick={() => showWindow('monitor')}>
        Show Monitor
      </button>
    </div>
  );
}
