import './time.css';
import type { TimelineMark } from '@beamscope/session';
import { FastForward, GitBranch, History, LoaderCircle } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, useState } from 'react';
import { useSaving } from '../saved/autosave.ts';
import { SaveStatus } from '../saved/save-status.tsx';
import { session } from '../session/client.ts';
import { useSession } from '../store/session.ts';
import { goToMark, seek } from './actions.ts';

/** A press this near to a mark means the mark. */
const SNAP_PIXELS = 6;
/** Rounding must not make the mark in view count as its own neighbour. */
const SAME_POSITION = 1e-9;

const KIND_NAMES: Record<TimelineMark['kind'], string> = {
  command: 'Shell',
  stop: 'Stop',
  exception: 'Exception',
  exit: 'Exit',
  crash: 'Crash',
};

const percent = (position: number): string => `${100 * position}%`;

export function Timeline() {
  const { past, journey } = useSession((state) => state.travel);
  const isSilent = useSaving((state) => state.status === 'silent');
  return (
    <footer className="timeline">
      <span className="timeline-when" role="status">
        <History />
        {past ? <strong>In the past</strong> : 'Present'}
        {past && past.millisecondsAgo > 0 && <span className="truncated">{describeAge(past.millisecondsAgo)}</span>}
      </span>
      <Track />
      <div className="timeline-actions">
        {isSilent ? (
          <SaveStatus />
        ) : journey ? (
          <span className="activity">
            <LoaderCircle className="spinner" />
            {journey.title}
            <button type="button" className="link-button" onClick={() => session().cancelJourney()}>
              Cancel
            </button>
          </span>
        ) : past ? (
          <>
            <button
              type="button"
              className="button quiet"
              title="Give up what came after, and go on from here"
              onClick={() => session().startNewFuture()}
            >
              <GitBranch />
              New future
            </button>
            <button type="button" className="button quiet return" onClick={() => session().returnToPresent()}>
              <FastForward />
              Return to present
            </button>
          </>
        ) : (
          <SaveStatus />
        )}
      </div>
    </footer>
  );
}

const describeAge = (milliseconds: number): string =>
  milliseconds < 1000 ? `${milliseconds} ms ago` : `${(milliseconds / 1000).toFixed(1)} s ago`;

function Track() {
  const marks = useSession((state) => state.timeline);
  const { past, journey } = useSession((state) => state.travel);
  const [dragged, setDragged] = useState<number>();
  const [hovered, setHovered] = useState<number>();
  const [visited, setVisited] = useState<{ index: number; position: number | undefined }>();
  const position = dragged ?? past?.position ?? 1;
  const positionOf = (index: number) => (index + 1) / (marks.length + 1);

  function pointedAt({ currentTarget, clientX }: PointerEvent): { at: number; index: number | undefined } {
    const { left, width } = currentTarget.getBoundingClientRect();
    const at = Math.min(Math.max((clientX - left) / width, 0), 1);
    const index = Math.round(at * (marks.length + 1)) - 1;
    return { at, index: marks[index] && Math.abs(positionOf(index) - at) * width <= SNAP_PIXELS ? index : undefined };
  }

  function drag(at: number): void {
    setDragged(at);
    void seek(at);
  }

  async function visit(index: number): Promise<void> {
    await goToMark(marks[index].id);
    setVisited({ index, position: useSession.getState().travel.past?.position });
  }

  // An event's statement may begin before the event, or at the same point as the one before it.
  const current = visited && visited.position === past?.position ? visited.index : undefined;

  function onKeyDown(event: KeyboardEvent): void {
    const scaled = position * (marks.length + 1);
    const earlier = (current ?? Math.ceil(scaled - SAME_POSITION) - 1) - 1;
    const later = (current ?? Math.floor(scaled + SAME_POSITION) - 1) + 1;
    const actions: Record<string, (() => unknown) | undefined> = {
      ArrowLeft: () => (marks[earlier] ? visit(earlier) : seek(0)),
      ArrowRight: () => (marks[later] ? visit(later) : seek(1)),
      Home: () => seek(0),
      End: () => seek(1),
    };
    if (actions[event.key]) event.preventDefault();
    actions[event.key]?.();
  }

  const described = marks[hovered ?? -1];
  return (
    <div
      className="timeline-track"
      role="slider"
      tabIndex={0}
      aria-label="Timeline"
      aria-valuemin={0}
      aria-valuemax={100}
      aria-valuenow={Math.round(100 * position)}
      aria-valuetext={past ? (marks[current ?? -1]?.label ?? 'In the past') : 'Present'}
      onKeyDown={onKeyDown}
      onPointerDown={(event) => {
        const { at, index } = pointedAt(event);
        event.currentTarget.setPointerCapture(event.pointerId);
        if (index === undefined) drag(at);
        else void visit(index);
      }}
      onPointerMove={(event) => {
        const { at, index } = pointedAt(event);
        setHovered(index);
        if (event.currentTarget.hasPointerCapture(event.pointerId) && (dragged !== undefined || index === undefined))
          drag(at);
      }}
      onPointerLeave={() => setHovered(undefined)}
      onLostPointerCapture={() => dragged !== undefined && seek(dragged).then(() => setDragged(undefined))}
    >
      <span className="timeline-behind" style={{ width: percent(position) }} />
      {marks.map(({ id, kind }, index) => (
        <span
          key={id}
          className="timeline-mark"
          data-kind={kind}
          data-hovered={index === hovered || undefined}
          style={{ left: percent(positionOf(index)) }}
        />
      ))}
      {journey && <span className="timeline-search delayed" style={{ left: percent(journey.position) }} />}
      <span className="timeline-thumb" style={{ left: percent(position) }} />
      {described && hovered !== undefined && (
        <span className="timeline-label popover" style={{ left: percent(positionOf(hovered)) }}>
          <strong>{KIND_NAMES[described.kind]}</strong> <span className="code truncated">{described.label}</span>
        </span>
      )}
    </div>
  );
}
