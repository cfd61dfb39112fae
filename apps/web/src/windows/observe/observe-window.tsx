import './observe.css';
import type { Subject } from '@beamscope/session';
import { Scissors } from 'lucide-react';
import { Fragment, type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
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
  const run = useSession((state) => state.run);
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
          <Fragment key={subject === 'dump' ? `dump ${dumpCount}` : run}>{children(subject)}</Fragment>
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

/** With a dump open, it ends in the switch between that and the node. */
export function Toolbar({ children }: { children: ReactNode }) {
  const subject = useObserving((state) => state.subject);
  const name = useObserving((state) => state.dump?.name);
  return (
    <div className="observe-toolbar">
      {children}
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
