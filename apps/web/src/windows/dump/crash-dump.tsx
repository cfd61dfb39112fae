import './dump.css';
import type { Culprit, DumpView } from '@beamscope/session';
import { Fragment } from 'react';
import { chooseFiles } from '../../actions/files.ts';
import { LARGE_WINDOWS } from '../../layout/windows.ts';
import { ProcessName } from '../observe/controls.tsx';
import { counted, formatBytes } from '../observe/format.ts';
import { ObserveWindow } from '../observe/observe-window.tsx';
import { observe, useObserving } from '../observe/store.ts';
import { closeDump } from './actions.ts';

export default function CrashDump() {
  const { dump, opening } = useObserving();
  if (opening)
    return (
      <div className="placeholder">
        <p>Reading {opening.name}</p>
        <progress className="dump-progress" aria-label={`Reading ${opening.name}`} value={opening.progress} />
      </div>
    );
  if (dump) return <ObserveWindow only="dump">{() => <Summary dump={dump} />}</ObserveWindow>;
  return (
    <div className="placeholder">
      <p>Drop an erl_crash.dump on the page. It is read where it lies, and goes into no link and no saved session.</p>
      <button type="button" className="button" onClick={chooseFiles}>
        Choose a Dump
      </button>
    </div>
  );
}

const figureOf = ({ figure, unit }: Culprit): string =>
  unit === undefined ? '' : unit === 'bytes' ? formatBytes(figure) : counted(figure, unit.slice(0, -1));

const Summary = ({ dump: { name, slogan, explanation, culprits, facts } }: { dump: DumpView }) => (
  <>
    <div className="observe-toolbar">
      <strong className="truncated">{name}</strong>
      <span className="tag">read-only</span>
      <span className="dump-windows">
        {(['processes', 'waits', 'tables', 'memory'] as const).map((window) => (
          <button key={window} type="button" className="button quiet" onClick={() => observe('dump', window)}>
            {LARGE_WINDOWS[window]}
          </button>
        ))}
      </span>
      <button type="button" className="button quiet" onClick={closeDump}>
        Close Dump
      </button>
    </div>
    <div className="observe-scroll">
      <div className="dump-slogan">
        {slogan && <p className="code">{slogan}</p>}
        <p>{explanation}</p>
      </div>
      <div className="dump-columns">
        <div>
          <h3>Likely culprits</h3>
          <table className="observe-table" aria-label="Likely culprits">
            <tbody>
              {culprits.map((culprit) => (
                <tr key={`${culprit.title} ${culprit.pid}`}>
                  <th scope="row">{culprit.title}</th>
                  <td>
                    <ProcessName pid={culprit.pid} name={culprit.name} />
                  </td>
                  <td data-number>{figureOf(culprit)}</td>
                </tr>
              ))}
            </tbody>
          </table>
          {culprits.length === 0 && <p className="empty">The dump ends before its processes.</p>}
        </div>
        <div>
          <h3>The node</h3>
          <dl className="observe-facts">
            {facts.map(([title, value]) => (
              <Fragment key={title}>
                <dt>{title}</dt>
                <dd>{value}</dd>
              </Fragment>
            ))}
          </dl>
        </div>
      </div>
    </div>
  </>
);
