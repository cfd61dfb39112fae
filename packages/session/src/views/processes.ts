import type { ProcessView as DebuggedProcess } from '@beamscope/debugger';
import { atom, formatTerm, type Pid } from '@beamscope/term';
import type { ListPage, Order, PidText, ProcessQuery, ProcessView } from '../api.ts';
import { qualifiedName } from '../elixir/syntax.ts';
import { baseNameOf } from '../files/paths.ts';
import type { Run } from '../run/run.ts';
import { hasNoConnection } from './cluster.ts';

/** Of each kind, the state holds this many. The page asks for the rest as it scrolls. */
const IN_STATE = 30;
const REASON_LENGTH = 200;
const STATUSES = ['idle', 'running', 'waiting', 'break', 'exit'];

/** The first few, the first that are stopped, and those that the user has a reason to look at. */
export function notableProcesses(run: Run, followed: readonly PidText[]): ProcessView[] {
  const { engine, stops, shells } = run;
  const { inspection } = engine;
  const named = [
    stops.latestProcess,
    run.reports.request.value.process,
    ...shells.all().map(({ evaluator }) => evaluator),
    ...followed.map((text) => run.pidOf(text)),
  ];
  const notable = new Set([
    ...select(run, { from: 0, count: IN_STATE, filter: '' }).rows,
    ...inspection.processes(({ status }) => status === 'break', Math.min(inspection.counts.stopped, IN_STATE)),
    ...named.flatMap((pid) => (pid && engine.process(pid)) ?? []),
  ]);
  const rank = ({ status, pid }: DebuggedProcess) => pid.number + (status === 'exit' ? 2 ** 40 : 0);
  return [...notable].sort((left, right) => rank(left) - rank(right)).map((process) => processView(run, process));
}

export function listProcesses(run: Run, query: ProcessQuery): ListPage<ProcessView> {
  const { rows, total } = select(run, query);
  return { rows: rows.map((process) => processView(run, process)), total };
}

export function rowOfProcess(run: Run, text: PidText, filter: string): number | undefined {
  const number = run.pidOf(text)?.number;
  const { rows } = select(run, { from: 0, count: run.engine.inspection.counts.all, filter });
  const row = rows.findIndex(({ pid }) => pid.number === number);
  return row < 0 ? undefined : row;
}

function select(run: Run, { from, count, filter }: ProcessQuery): ListPage<DebuggedProcess> {
  const { inspection } = run.engine;
  const { all, exited } = inspection.counts;
  const text = filter.trim();
  const matches = text === '' ? () => true : matcherFor(run, text);
  // Without a filter the total is known, so the walks end as soon as they have their rows.
  const wanted = text === '' ? from + count : all;
  const living = inspection.processes(
    (each) => each.status !== 'exit' && matches(each),
    Math.min(wanted, all - exited),
  );
  const room = Math.min(wanted - living.length, exited);
  const found = living.concat(inspection.processes((each) => each.status === 'exit' && matches(each), room));
  return { rows: found.slice(from, from + count), total: text === '' ? all : found.length };
}

function matcherFor(run: Run, text: string): (process: DebuggedProcess) => boolean {
  if (STATUSES.includes(text)) return ({ status }) => status === text;
  if (text === 'no_conn') return ({ process }) => hasNoConnection(run, process.node);
  if (text.includes('@')) return ({ process }) => process.node.origin.name.name.includes(text);
  if (/^[<\d][\d.>]*$/.test(text)) return ({ pid }) => formatTerm(pid).includes(text);
  return ({ pid, initialCall: { module, name, callArguments } }) =>
    `${module.name}:${name.name}/${callArguments.length}`.includes(text) || nameOf(run, pid).includes(text);
}

const nameOf = (run: Run, pid: Pid): string => run.cluster.processOf(pid)?.name?.name ?? '';

function processView(run: Run, process: DebuggedProcess): ProcessView {
  const { pid, initialCall, status, exitReason, isStopping, ending } = process;
  const { node } = process.process;
  const place = run.stops.placeOf(pid);
  const information = place ? [atom(place.module), place.line] : exitReason;
  const crash = ending?.raised && run.engine.inspection.frame(pid)?.frame;
  return {
    pid: formatTerm(pid),
    node: run.cluster.isSingle ? undefined : node.origin.name.name,
    hasNoConnection: hasNoConnection(run, node),
    initialCall: `${qualifiedName(initialCall.module, initialCall.name)}/${initialCall.callArguments.length}`,
    name: nameOf(run, pid),
    status,
    information: information === undefined ? '' : formatTerm(information, { strings: true, maxLength: REASON_LENGTH }),
    place,
    placeName: place && placeNameOf(run, pid, place.module),
    crashedAt: crash && { module: crash.module.name, line: crash.line },
    stop: run.stops.recordOf(pid).stop,
    isStopping,
    stackSetting: process.stackSetting,
    orders: ordersFor(process),
  };
}

function ordersFor({ status, place, isStopping, canSkip }: DebuggedProcess): Order[] {
  if (status === 'exit') return [];
  if (status === 'break') return ['step', 'next', 'finish', 'continue', ...(canSkip ? (['skip'] as const) : [])];
  return [isStopping ? 'continue' : 'stop', ...(place?.hasTimeout ? (['timeout'] as const) : [])];
}

function placeNameOf({ engine }: Run, pid: Pid, module: string): string {
  const frame = (engine.module(atom(module)) ?? engine.inspection.standIn(atom(module)))?.tree.includedFiles.length
    ? engine.inspection.frame(pid)?.frame
    : undefined;
  return frame && frame.file !== frame.version.tree.file ? baseNameOf(frame.file) : module.replace(/^Elixir\./, '');
}
