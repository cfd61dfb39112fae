import { atom, encodeUtf8, formatAtom, TRUE } from '@beamscope/term';
import { Placement } from '../allocators/carriers.ts';
import { knobOf } from '../bifs/processes/tuning.ts';
import { systemVersion } from '../bifs/system/system-info.ts';
import { functionText } from '../code/callable.ts';
import { describeDistribution } from '../distribution/description.ts';
import { FrameCursor } from '../execution/stack.ts';
import { atomBytes, Census, codeBytes } from '../memory/census.ts';
import type { Halt, Node } from '../node.ts';
import { isTerm, slotsOf } from '../processes/memory.ts';
import type { Process } from '../processes/process.ts';
import { HeapWriter, hex } from './heap-writer.ts';
import * as sections from './sections.ts';

const PIECE_LENGTH = 2 ** 16;
const LONGEST_SLOGAN = 1023;
const DAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Writes the node as it is between two slices, in pieces. It changes nothing. */
export function writeCrashDump(
  node: Node,
  { slogan = '', dump }: Omit<Halt, 'status'>,
  output: (bytes: Uint8Array) => void,
): void {
  let piece = '';
  const write = (text: string): void => {
    piece += text;
    if (piece.length < PIECE_LENGTH) return;
    output(encodeUtf8(piece));
    piece = '';
  };
  const placement = new Placement(node.allocators.settings);
  const census = new Census(node, placement.place);
  const processes = node.processes.all();
  write(heading(node, slogan));
  write(sections.schedulerSection(node));
  write(sections.memorySection(census));
  write(sections.indexSections(node));
  const atoms = atomBytes(node);
  write(sections.section('allocated_areas', { atom_space: `${atoms} ${atoms}`, loaded_code: codeBytes(node) }));
  sections.allocatorSections(placement).forEach(write);
  for (const process of processes) write(sections.processSection(process));
  for (const port of node.ports.all()) write(sections.portSection(port));
  for (const [table, bytes] of census.tableBytes) write(sections.tableSection(table, bytes));
  sections.timerSections(node).forEach(write);
  write(describeDistribution(node));
  sections.moduleSections(node).forEach(write);
  // To write terms takes about as much memory as they hold.
  if (dump === undefined) writeTerms(node, processes, write);
  write('=atoms\n');
  for (const name of node.atoms.all().reverse()) write(`${formatAtom(name)}\n`);
  output(encodeUtf8(`${piece}=end\n`));
}

function heading(node: Node, slogan: string): string {
  const { clock } = node.host;
  const seconds = Math.floor((clock.startedAt + clock.now() / 1e6) / 1000);
  const local = new Date((seconds + clock.utcOffset(seconds)) * 1000);
  const day = `${DAYS[local.getUTCDay()]} ${MONTHS[local.getUTCMonth()]} ${String(local.getUTCDate()).padStart(2)}`;
  return [
    '=erl_crash_dump:0.5',
    `${day} ${local.toISOString().slice(-13, -5)} ${local.getUTCFullYear()}`,
    // A line that starts with this sign would begin a section.
    `Slogan: ${slogan.slice(0, LONGEST_SLOGAN).replaceAll('\n=', '\n =')}`,
    `System version: ${systemVersion(node)}`,
    'Taints: ',
    `Atoms: ${node.atoms.count}`,
    'Calling Thread: scheduler:1\n',
  ].join('\n');
}

function writeTerms(node: Node, processes: readonly Process[], write: (text: string) => void): void {
  const heap = new HeapWriter(node.origin, write);
  for (const process of processes) {
    if (knobOf(process, atom('sensitive')) === TRUE) continue;
    const { mailbox, dictionary } = process;
    const pid = `<0.${process.pid.number}.0>`;
    if (mailbox.length > 0) write(`=proc_messages:${pid}\n`);
    for (const message of mailbox.messages()) write(`${heap.refer(message)}:N\n`);
    if (dictionary.size > 0) write(`=proc_dictionary:${pid}\n`);
    for (const entry of dictionary.entries()) write(`${heap.refer(entry)}\n`);
    write(`=proc_stack:${pid}\n`);
    writeStack(process, heap, write);
    write(`=proc_heap:${pid}\n`);
    heap.writeHeap();
  }
  write('=persistent_terms\n');
  for (const [key, value] of node.persistentTerms.value.entries()) write(`${heap.refer(key)}|${heap.refer(value)}\n`);
  write('=literals\n');
  heap.writeHeap();
  heap.writeBinaries();
}

/** The innermost function is the program counter, so its variables come under no heading. */
function writeStack(process: Process, heap: HeapWriter, write: (text: string) => void): void {
  const returnTo = (place: string): void =>
    write(`0x${hex(heap.newAddress()).padStart(16, '0')}:SReturn addr 0x0 (${place})\n`);
  let isInnermost = true;
  for (const frames = new FrameCursor(process); frames.next(); ) {
    const { owner } = frames;
    if (owner === undefined) continue;
    if (!isInnermost) returnTo(`${functionText(owner)} + 0`);
    isInnermost = false;
    for (const [index, slot] of slotsOf(frames).entries()) if (isTerm(slot)) write(`y${index}:${heap.refer(slot)}\n`);
  }
  returnTo('<terminate process normally>');
}
