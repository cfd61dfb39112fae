import type { Table } from '../ets/table.ts';
import type { Node } from '../node.ts';
import { Process } from '../processes/process.ts';
import { Scales } from './scales.ts';
import { BYTES } from './sizes.ts';

/** The bytes that would be freed if a process ended. */
export interface Holding {
  readonly process: Process;
  bytes: number;
  largestTable: { readonly table: Table; readonly bytes: number } | undefined;
}

/** Who holds a node's memory. A term that several hold counts for the oldest. */
export interface Holdings {
  readonly total: number;
  readonly byProcess: readonly Holding[];
  readonly persistentTerms: number;
  /** The timers that send to a name, and so belong to no process. */
  readonly namedTimers: number;
  /** What it cost to find out. */
  readonly steps: number;
}

/** Between time slices, when every stack is flat. */
export function weighHoldings(node: Node): Holdings {
  const scales = new Scales();
  const persistentTerms = scales.weigh(node.persistentTerms.value);
  const holdings = new Map<Process, Holding>();
  for (const process of node.processes.all()) {
    if (process.isAlive)
      holdings.set(process, { process, bytes: weighProcess(process, scales), largestTable: undefined });
  }
  for (const table of node.tables.all()) {
    const holding = holdings.get(table.owner);
    if (holding === undefined) continue;
    const bytes = weighTable(table, scales);
    holding.bytes += bytes;
    if (bytes > (holding.largestTable?.bytes ?? 0)) holding.largestTable = { table, bytes };
  }
  for (const { owner, driver } of node.ports.all()) {
    const process = node.processes.find(owner);
    const holding = process && holdings.get(process);
    if (holding !== undefined) holding.bytes += BYTES.process + (driver.heldBytes ?? 0);
  }
  let namedTimers = 0;
  for (const { receiver, message } of node.timers.pending()) {
    const bytes = BYTES.record + scales.weigh(message);
    const holding = receiver instanceof Process ? holdings.get(receiver) : undefined;
    if (holding === undefined) namedTimers += bytes;
    else holding.bytes += bytes;
  }
  const byProcess = [...holdings.values()];
  const total = byProcess.reduce((sum, { bytes }) => sum + bytes, persistentTerms + namedTimers);
  return { total, byProcess, persistentTerms, namedTimers, steps: scales.steps };
}

function weighProcess(process: Process, scales: Scales): number {
  const { stack, pendingValue, dictionary, mailbox, monitors, aliases } = process;
  let bytes = BYTES.process + BYTES.record * ((monitors?.size ?? 0) + (aliases?.size ?? 0));
  bytes += scales.weigh(pendingValue);
  if (dictionary.size > 0) bytes += scales.weigh(dictionary);
  if (mailbox.length > 0) bytes += scales.weigh(mailbox.messages());
  for (let segment = process.olderStack; segment !== undefined; segment = segment.older)
    bytes += scales.weigh(segment.slots);
  return bytes + scales.weigh(stack);
}

function weighTable(table: Table, scales: Scales): number {
  let bytes = BYTES.table;
  table.store.visitAfter(undefined, (row) => {
    bytes += 4 * BYTES.slot + scales.weigh(row);
    return true;
  });
  return bytes;
}
