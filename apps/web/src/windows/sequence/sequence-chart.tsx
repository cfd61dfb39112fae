import '../tool-window.css';
import './sequence.css';
import type { Lane, SequenceFilter, SequenceRow } from '@beamscope/session';
import { Download } from 'lucide-react';
import { createElement, useCallback, useDeferredValue, useEffect, useMemo, useRef, useState } from 'react';
import { download } from '../../actions/download.ts';
import { session } from '../../session/client.ts';
import { note } from '../../store/notices.ts';
import { withProgress } from '../../store/page.ts';
import { useSession } from '../../store/session.ts';
import { PidLink } from '../../terms/preview.tsx';
import { goToTraced } from '../../time/actions.ts';
import { useRowsInView } from '../trace/use-rows-in-view.ts';
import {
  busyShapes,
  HEAD_HEIGHT,
  LANE_WIDTH,
  lifelineShapes,
  ROW_HEIGHT,
  rowShapes,
  type Shape,
  widthFor,
} from './drawing.ts';
import { chartAsSvg } from './export.ts';

const draw = (shapes: readonly Shape[]) =>
  shapes.map(({ tag, attributes, text }, key) => createElement(tag, { key, ...attributes }, text));

/** It records for as long as the window is open, also behind another. */
function useRecording(): void {
  const run = useSession((state) => state.run);
  // biome-ignore lint/correctness/useExhaustiveDependencies: each run is recorded afresh.
  useEffect(() => {
    void session()
      .startSequence()
      .then((problem) => problem && note('The chart lacks part of the past', 'It shows all that happens from now on.'));
    return () => void session().stopSequence();
  }, [run]);
}

async function exportChart(filter: SequenceFilter): Promise<void> {
  const whole = await withProgress('Drawing the chart', () =>
    session().sequenceRows(0, Number.POSITIVE_INFINITY, filter),
  );
  download('sequence.svg', chartAsSvg(whole));
}

export default function SequenceChart() {
  useRecording();
  const [typed, setTyped] = useState('');
  const [showsNodeProcesses, setShowsNodeProcesses] = useState(false);
  const text = useDeferredValue(typed);
  const filter = useMemo(() => ({ text, showsNodeProcesses }), [text, showsNodeProcesses]);
  const scroller = useRef<HTMLDivElement>(null);
  const fetchRows = useCallback((from: number, count: number) => session().sequenceRows(from, count, filter), [filter]);
  const { page, from, viewport } = useRowsInView(scroller, ROW_HEIGHT, fetchRows);
  const { rows = [], lanes = [], total = 0, droppedCount = 0 } = page ?? {};

  const firstLane = Math.max(Math.floor(viewport.left / LANE_WIDTH) - 1, 0);
  const lanesInView = lanes.slice(firstLane, firstLane + Math.ceil(viewport.width / LANE_WIDTH) + 3);
  const [left, width] = [firstLane * LANE_WIDTH, (lanesInView.length + 1) * LANE_WIDTH];
  const [top, height] = [from * ROW_HEIGHT, (rows.length + 0.5) * ROW_HEIGHT];
  return (
    <div className="window tool-window">
      <div className="tool-summary">
        <input
          className="input code sequence-filter"
          aria-label="Filter the chart"
          placeholder="Filter, as in: deposit -io_request"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <span role="status">
          {total.toLocaleString('en')} events, {lanes.length.toLocaleString('en')} processes
          {droppedCount > 0 && `; the oldest ${droppedCount.toLocaleString('en')} are gone`}
        </span>
        <label className="tool-switch">
          <input
            type="checkbox"
            checked={showsNodeProcesses}
            onChange={() => setShowsNodeProcesses(!showsNodeProcesses)}
          />
          The node's own processes
        </label>
        <button type="button" className="button quiet" disabled={total === 0} onClick={() => exportChart(filter)}>
          <Download />
          Export as SVG
        </button>
      </div>
      <div ref={scroller} className="sequence">
        {total === 0 ? (
          <div className="placeholder">
            <p>
              {text === ''
                ? 'Run something in the shell. Its spawns, messages and exits are drawn here.'
                : 'No event passes the filter.'}
            </p>
          </div>
        ) : (
          <div style={{ width: widthFor(lanes.length), height: HEAD_HEIGHT + (total + 0.5) * ROW_HEIGHT }}>
            <div className="sequence-heads" style={{ paddingLeft: left, height: HEAD_HEIGHT }}>
              {lanesInView.map(({ pid, name }) => (
                <div key={pid} className="code" style={{ width: LANE_WIDTH }}>
                  <strong className="truncated" title={name}>
                    {name}
                  </strong>
                  <PidLink pid={pid} />
                </div>
              ))}
            </div>
            <svg
              aria-label="Events"
              viewBox={`${left} ${top} ${width} ${height}`}
              style={{ left, top: top + HEAD_HEIGHT, width, height }}
            >
              {draw(
                lanesInView.flatMap((lane, at) => lifelineShapes(lane, firstLane + at, from, from + rows.length + 1)),
              )}
              {draw(rows.flatMap((row, at) => busyShapes(row, from + at, from)))}
              {rows.map((row, at) => (
                <Row key={row.id} row={row} position={from + at} lanes={lanes} left={left} width={width} />
              ))}
            </svg>
          </div>
        )}
      </div>
    </div>
  );
}

interface RowProps {
  readonly row: SequenceRow;
  readonly position: number;
  readonly lanes: readonly Lane[];
  readonly left: number;
  readonly width: number;
}

function Row({ row, position, lanes, left, width }: RowProps) {
  const { id, from, to, label, isFuture } = row;
  const ends = from === undefined ? lanes[to].pid : `${lanes[from].pid} to ${lanes[to].pid}`;
  return (
    // biome-ignore lint/a11y/useSemanticElements: SVG has no button.
    <g
      role="button"
      tabIndex={0}
      opacity={isFuture ? 0.4 : 1}
      onClick={() => goToTraced(id)}
      onKeyDown={({ key }) => key === 'Enter' && goToTraced(id)}
    >
      <title>{`${ends}: ${label}`}</title>
      <rect className="sequence-row" x={left} y={position * ROW_HEIGHT} width={width} height={ROW_HEIGHT} />
      {draw(rowShapes(row, position))}
    </g>
  );
}
