import './observe.css';
import type { Subject } from '@beamscope/session';
import { Scissors } from 'lucide-react';
import { Fragment, type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { session } from '../../session/client.ts';
import { useSession } from '../../store/session.ts';
import { PidOpener } from '../../terms/preview.tsx';
import { Choice } from './controls.tsx';
import { chooseSubject, observe, useObserving } from './store.ts';
import { IsInView } from './use-observed.ts';

interface Props {
  /** Set for a window that can show only one. */
  readonly only?: Subject;
  readonly children: (subject: Subject) => ReactNode;
}

/** The frame of a window that looks at the node or a dump. Its contents start afresh with each subject. */
export function ObserveWindow({ only, children }: Props) {
  const subject = useObserving((state) => only ?? state.subject);
  const dumpCount = useObserving((state) => state.dumpCount);
  const truncation = useObserving((state) => state.dump?.truncation);
  const node = useSession((state) => `${state.run} ${state.observedNode}`);
  const element = useRef<HTMLDivElement>(null);
  const [isInView, setInView] = useState(false);
  useEffect(() => {
    // A window behind another has no size.
    const observer = new ResizeObserver(([{ contentRect }]) => setInView(contentRect.width > 0));
    observer.observe(element.current as HTMLElement);
    return () => observer.disconnect();
  }, []);
  const openPid = useCallback((pid: string) => observe(subject, 'processes', { pid }), [subject]);
  return (
    <div ref={element} className="window observe">
      <IsInView value={isInView}>
        <PidOpener value={openPid}>
          <Fragment key={subject === 'dump' ? `dump ${dumpCount}` : node}>{children(subject)}</Fragment>
        </PidOpener>
      </IsInView>
      {subject === 'dump' && truncation && (
        <p className="banner warning">
          <Scissors />
          <span>{truncation}</span>
        </p>
      )}
    </div>
  );
}

/** It ends in the choice of a node, if there are several, and in the switch to a dump, if one is open. */
export function Toolbar({ children }: { children: ReactNode }) {
  const subject = useObserving((state) => state.subject);
  const name = useObserving((state) => state.dump?.name);
  return (
    <div className="observe-toolbar">
      {children}
      {subject === 'node' && <NodeChoice />}
      {name !== undefined && (
        <Choice
          label="Look at"
          className="subjects"
          value={subject}
          choices={{ node: 'This node', dump: name }}
          onChange={chooseSubject}
        />
      )}
    </div>
  );
}

export function NodeChoice() {
  const nodes = useSession((state) => state.cluster.nodes).filter(({ status }) => status !== 'down');
  const observed = useSession((state) => state.observedNode);
  if (nodes.length < 2) return null;
  return (
    <select
      className="input node-choice"
      aria-label="Node"
      value={observed}
      onChange={({ target }) => session().observeNode(Number(target.value))}
    >
      {nodes.map(({ id, name }) => (
        <option key={id} value={id}>
          {name}
        </option>
      ))}
    </select>
  );
}
