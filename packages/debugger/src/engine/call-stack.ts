// The call stack as the user sees it. A walk copies only the frames that were asked for, so a deep stack is cheap.
import type { Location } from '@beamscope/beam';
import type { Atom } from '@beamscope/term';
import { FrameCursor, type FunctionName } from '@beamscope/vm/extension';
import { DebugSite, FrameSlot } from '../compile/sites.ts';
import type { DebuggedProcess } from './debugged-process.ts';
import { EXCURSION } from './excursion.ts';
import { copyFrame, describeFrame, type Frame, isProgramSite, levelOf, type SavedFrame } from './frames.ts';

export type StackRow =
  | { readonly kind: 'debugged'; readonly frame: Frame }
  | { readonly kind: 'compiled'; readonly callee: FunctionName; readonly location: Location | undefined }
  /** A run of compiled frames, with the first few of their modules. */
  | { readonly kind: 'folded'; readonly count: number; readonly modules: readonly Atom[] };

export interface StackRange {
  /** The first row that is wanted, counting from the innermost, and how many. */
  readonly from: number;
  readonly count: number;
  readonly unfolded: boolean;
}

export interface StackPage {
  readonly rows: readonly StackRow[];
  readonly total: number;
}

/** A debugged frame, its row, and the levels of the debugged frames beside it. */
export interface LocatedFrame {
  readonly frame: SavedFrame;
  readonly row: number;
  readonly calleeLevel: number | undefined;
  readonly callerLevel: number | undefined;
}

const NAMED_MODULES = 3;

/** Those of the exception or signal that ended it. */
function finalFrames({ status, ending, stackSetting }: DebuggedProcess): readonly SavedFrame[] | undefined {
  return status === 'exit' ? (ending?.frames ?? []).slice(0, stackSetting === 'false' ? 1 : undefined) : undefined;
}

/** Calls `visit` for each frame that shows, until it gives false. */
function walk(
  debugged: DebuggedProcess,
  unfolded: boolean,
  visit: (cursor: FrameCursor, row: number, isDebugged: boolean) => boolean,
): number {
  const cursor = new FrameCursor(debugged.process);
  // What the evaluator is running is no part of the program's stack.
  if (debugged.isEvaluating) while (cursor.next() && cursor.site !== EXCURSION);
  let rows = 0;
  let isInFold = false;
  while (cursor.next()) {
    const isDebugged = isProgramSite(cursor.site);
    if (!isDebugged && (cursor.site.owner === undefined || cursor.site instanceof DebugSite)) continue;
    if (isDebugged || !isInFold) rows++;
    isInFold = !isDebugged && !unfolded;
    if (!visit(cursor, rows - 1, isDebugged) || (isDebugged && debugged.stackSetting === 'false')) break;
  }
  return rows;
}

export function stackPage(debugged: DebuggedProcess, { from, count, unfolded }: StackRange): StackPage {
  const rowOf = (frame: SavedFrame): StackRow => ({ kind: 'debugged', frame: describeFrame(frame) });
  const final = finalFrames(debugged);
  if (final) return { rows: final.slice(from, from + count).map(rowOf), total: final.length };
  const rows: StackRow[] = [];
  const total = walk(debugged, unfolded, (cursor, row, isDebugged) => {
    if (row < from || row >= from + count) return true;
    const callee = cursor.site.owner as FunctionName;
    if (isDebugged) rows.push(rowOf(copyFrame(cursor) as SavedFrame));
    else if (unfolded) rows.push({ kind: 'compiled', callee, location: cursor.location });
    else rows[row - from] = foldedWith(rows[row - from], callee.module);
    return true;
  });
  return { rows, total };
}

function foldedWith(row: StackRow | undefined, module: Atom): StackRow {
  const { count, modules } = row?.kind === 'folded' ? row : { count: 0, modules: [] as readonly Atom[] };
  const isNew = modules.length < NAMED_MODULES && !modules.includes(module);
  return { kind: 'folded', count: count + 1, modules: isNew ? [...modules, module] : modules };
}

/** Without a level, the innermost. */
export function locateFrame(
  debugged: DebuggedProcess,
  level: number | undefined,
  unfolded = false,
): LocatedFrame | undefined {
  const final = finalFrames(debugged);
  if (final) {
    const row = final.findIndex((frame) => level === undefined || levelOf(frame) === level);
    const levelAt = (at: number) => final[at] && levelOf(final[at]);
    return final[row] && { frame: final[row], row, calleeLevel: levelAt(row - 1), callerLevel: levelAt(row + 1) };
  }
  let found: LocatedFrame | undefined;
  let calleeLevel: number | undefined;
  walk(debugged, unfolded, (cursor, row, isDebugged) => {
    if (!isDebugged) return true;
    const here = cursor.slot(FrameSlot.Level) as number;
    if (found) {
      found = { ...found, callerLevel: here };
      return false;
    }
    if (level === undefined || here === level)
      found = { frame: copyFrame(cursor) as SavedFrame, row, calleeLevel, callerLevel: undefined };
    calleeLevel = here;
    return true;
  });
  return found;
}

export const frameAt = (debugged: DebuggedProcess, level: number): SavedFrame | undefined =>
  locateFrame(debugged, level)?.frame;
