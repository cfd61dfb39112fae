import type { OpenedLink, Outcome, Problem } from '@beamscope/session';
import { create } from 'zustand';
import { currentFocus } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { note, report } from '../store/notices.ts';
import { useSession } from '../store/session.ts';
import { newId, writeSession } from './database.ts';

const INTERVAL_MILLISECONDS = 300;
const RETRY_MILLISECONDS = 3000;
/** A worker that is silent for this long has crashed, or is stuck in one step. */
const SILENCE_MILLISECONDS = 8000;
const SUMMARY_MODULES = 4;
const TAB_KEY = 'beamscope.session';

interface Saving {
  /** The saved session that this tab writes to, once there is one. */
  readonly target: { readonly id: string; readonly stamp: string } | undefined;
  readonly status: 'empty' | 'saved' | 'failed' | 'silent';
}

export const useSaving = create<Saving>(() => ({ target: undefined, status: 'empty' }));

let needsAll = true;
/** Rises when the tab turns to another session, which makes a save that is under way void. */
let turnCount = 0;
let openingCount = 0;
let saving: Promise<void> = Promise.resolve();

/** Which session the tab had before a reload, and the link that it had come from. */
export function sessionOfTab(): { id: string; fragment: string } | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(TAB_KEY) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

function setTarget(target: Saving['target']): void {
  useSaving.setState({ target, status: target ? 'saved' : 'empty' });
  rememberForReload(target);
}

function rememberForReload(target: Saving['target']): void {
  try {
    if (target) sessionStorage.setItem(TAB_KEY, JSON.stringify({ id: target.id, fragment: location.hash.slice(1) }));
    else sessionStorage.removeItem(TAB_KEY);
  } catch {
    // Without it a reload starts empty, and the session is still in the list.
  }
}

export function startSaving(): void {
  let due = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  async function saveIfDue(): Promise<void> {
    if (performance.now() < due) return;
    due = Number.POSITIVE_INFINITY;
    clearTimeout(timer);
    await saveNow();
    const wait = useSaving.getState().status === 'failed' ? RETRY_MILLISECONDS : INTERVAL_MILLISECONDS;
    due = performance.now() + wait;
    timer = setTimeout(() => {
      due = 0;
      void saveIfDue();
    }, wait);
  }
  // A hidden tab's timers may fire only once a minute, but its worker's updates still come.
  useSession.subscribe(() => document.hidden && void saveIfDue());
  void saveIfDue();
}

function saveNow(): Promise<void> {
  saving = saving.then(save).catch((error) => {
    needsAll = true;
    if (useSaving.getState().status !== 'failed') report(notSaved(error));
    useSaving.setState({ status: 'failed' });
  });
  return saving;
}

async function save(): Promise<void> {
  if (openingCount > 0) return;
  const turn = turnCount;
  const silence = new Promise<'silent'>((resolve) => setTimeout(resolve, SILENCE_MILLISECONDS, 'silent'));
  const work = await Promise.race([session().workToSave(currentFocus(), needsAll), silence]);
  const { target, status } = useSaving.getState();
  if (turn !== turnCount) return;
  needsAll ||= work === 'silent';
  if (work === 'silent') return useSaving.setState({ status: 'silent' });
  if (status === 'silent') setTarget(target);
  if (work === undefined || (work.isEmpty && target === undefined)) return;
  const id = target?.id ?? newId();
  const stamp = await writeSession({ ...work, id, after: target?.stamp, summary: summary() });
  needsAll = stamp === undefined;
  if (turn !== turnCount) return;
  setTarget(stamp === undefined ? undefined : { id, stamp });
  if (stamp === undefined)
    note(
      'Saved as a copy',
      'Another tab has changed or deleted this session, so this tab goes on with one of its own.',
    );
}

function summary(): string {
  const { modules, timeline } = useSession.getState();
  const names = modules.slice(0, SUMMARY_MODULES).map(({ name }) => name);
  const more = modules.length > names.length ? ` and ${modules.length - names.length} more` : '';
  return names.join(', ') + more || (timeline.findLast(({ kind }) => kind === 'command')?.label ?? 'No modules');
}

/**
 * Turns the tab to another session, and leaves the one that it had as it was last saved. It goes on
 * writing to `source` only if that opened exactly, so that a failed replay overwrites nothing.
 */
export async function turnTo<Opened extends Outcome<OpenedLink> | undefined>(
  open: () => Promise<Opened>,
  source?: Saving['target'],
): Promise<Opened> {
  if (useSaving.getState().status === 'saved') await saveNow();
  const before = useSaving.getState().target;
  const { run } = useSession.getState();
  const turn = ++turnCount;
  rememberForReload(source);
  openingCount++;
  // A worker that is ended never answers.
  const settle = once(() => openingCount--);
  abandonOpening = settle;
  try {
    const outcome = await open();
    const isUntouched = outcome?.kind === 'refused' && useSession.getState().run === run;
    const isWhole = outcome?.kind === 'done' && outcome.value.replay === 'exact';
    if (turn === turnCount) setTarget(isUntouched ? before : isWhole ? source : undefined);
    return outcome;
  } finally {
    needsAll = true;
    settle();
  }
}

let abandonOpening: (() => boolean) | undefined;

/** For when the worker is replaced. What comes of a replay that it cut off is a session of its own. */
export function afterLosingWorker(): void {
  turnCount++;
  needsAll = true;
  if (abandonOpening?.()) setTarget(undefined);
}

/** The function that it gives tells whether this was the first call. */
function once(action: () => void): () => boolean {
  let isDone = false;
  return () => {
    if (isDone) return false;
    isDone = true;
    action();
    return true;
  };
}

function notSaved(error: unknown): Problem {
  const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
  const advice = 'Meanwhile, Share can save this session as a file.';
  return isFull
    ? {
        title: 'Your work is not being saved: the disk is full',
        detail: `Delete some saved sessions, or make room on the disk. ${advice}`,
      }
    : {
        title: 'Your work is not being saved',
        detail: `The browser refused: ${error instanceof Error ? error.message : error}. ${advice}`,
      };
}
