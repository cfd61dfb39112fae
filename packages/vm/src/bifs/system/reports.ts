// The items of `erlang:system_info/1` that are text, in the format of a crash dump.
import { formatTerm } from '@beamscope/term';
import { formatFunctionName } from '../../code/callable.ts';
import { LIMITS } from '../../limits.ts';
import type { Node } from '../../node.ts';
import { heapWords } from '../../processes/memory.ts';
import { type Process, Status } from '../../processes/process.ts';
import { processBytes } from '../processes/process-info.ts';
import { codeBytes, moduleBytes } from './memory.ts';

const asText = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

export function loadedReport(node: Node): string {
  const rows = node.code.all().map((current) => ({ current, old: node.code.old(current.name) }));
  return asText([
    `Current code: ${codeBytes(node)}`,
    `Old code: ${rows.reduce((sum, { old }) => sum + (old ? moduleBytes(old) : 0), 0)}`,
    ...rows.map(
      ({ current, old }) =>
        `${formatTerm(current.name)} ${moduleBytes(current)}${old ? ` (${moduleBytes(old)} old)` : ''}`,
    ),
  ]);
}

export const tablesReport = (node: Node): string =>
  asText([
    '=index_table:atom_tab',
    `limit: ${LIMITS.atoms}`,
    `entries: ${node.atoms.count}`,
    '=index_table:module_code',
    `entries: ${node.code.all().length}`,
  ]);

function stateOf(process: Process): string {
  if (process === process.node.scheduler.running) return 'Running';
  if (!process.isAlive) return 'Exiting';
  if (process.status === Status.Waiting) return 'Waiting';
  return process.canRun ? 'Scheduled' : 'Suspended';
}

/** The caller's stack must be flat. */
export const processesReport = (node: Node): string =>
  asText(
    node.processes
      .all()
      .flatMap((process) => [
        `=proc:${formatTerm(process.pid)}`,
        `State: ${stateOf(process)}`,
        ...(process.name ? [`Name: ${formatTerm(process.name)}`] : []),
        `Spawned as: ${formatFunctionName(process.initialCall)}`,
        `Spawned by: ${process.parent ? formatTerm(process.parent) : '[]'}`,
        `Message queue length: ${process.mailbox.length}`,
        ...(process.links?.size
          ? [`Link list: [${[...process.links].map(({ id }) => formatTerm(id)).join(', ')}]`]
          : []),
        `Reductions: ${process.reductions}`,
        `Stack+heap: ${heapWords(process)}`,
        `Memory: ${processBytes(process)}`,
      ]),
  );
