import { Pid } from '@beamscope/term';
import { FrameCursor } from '../execution/stack.ts';
import type { Process } from '../processes/process.ts';
import type { ReadPurpose } from './file-system.ts';

/**
 * The functions of OTP that read a `.beam` only to load it. `code:get_object_code/1` reads it through
 * the same calls but hands it to a program, so only the stack can tell the two apart.
 */
const LOADERS: ReadonlySet<string> = new Set([
  // OTP 25 loads in the code server.
  'code_server:load_file_1',
  // Later releases load in the caller, and the server reads only from folders that it has not cached.
  'code:ensure_prepare_loading',
  'code_server:handle_loader',
  // All releases, at boot and when they load many modules at once.
  'erl_prim_loader:efile_gm_get_1',
  'init:do_ensure_loaded',
]);

/** No loader is further than this from the read. */
const FRAMES_TO_SEARCH = 12;

/** Why a process is reading a file. Its stack must be flat. */
export function purposeOfRead(reader: Process): ReadPurpose {
  return [reader, ...clientsOf(reader)].some(isLoading) ? 'loading' : 'contents';
}

const functionIn = ({ owner }: FrameCursor): string => (owner ? `${owner.module.name}:${owner.name.name}` : '');

function isLoading(process: Process): boolean {
  const frames = new FrameCursor(process);
  for (let count = 0; count < FRAMES_TO_SEARCH && frames.next(); count++)
    if (LOADERS.has(functionIn(frames))) return true;
  return false;
}

/** The process `erl_prim_loader` reads for others, and its loop holds the pid that it will answer. */
function clientsOf(reader: Process): Process[] {
  const frames = new FrameCursor(reader);
  for (let count = 0; count < FRAMES_TO_SEARCH && frames.next(); count++) {
    if (functionIn(frames) !== 'erl_prim_loader:loop') continue;
    const slots = Array.from({ length: frames.site.slotCount }, (_, index) => frames.slot(index));
    return slots.flatMap((slot) => (slot instanceof Pid && reader.node.processes.find(slot)) || []);
  }
  return [];
}
