import { FrameCursor } from '../execution/stack.ts';
import type { Process } from '../processes/process.ts';
import type { ReadPurpose } from './file-system.ts';

/**
 * The functions of OTP that read a `.beam` only to load it. `code:get_object_code/1` reads it through
 * the same calls but hands it to a program, so only the stack can tell the two apart.
 */
const LOADERS: ReadonlySet<string> = new Set([
  'code:ensure_prepare_loading',
  'code_server:handle_loader',
  'erl_prim_loader:efile_gm_get_1',
  'init:do_ensure_loaded',
]);

/** No loader is further than this from the read. */
const FRAMES_TO_SEARCH = 8;

/** Why a process is reading a file. Its stack must be flat. */
export function purposeOfRead(process: Process): ReadPurpose {
  const frames = new FrameCursor(process);
  for (let count = 0; count < FRAMES_TO_SEARCH && frames.next(); count++) {
    const { owner } = frames;
    if (owner && LOADERS.has(`${owner.module.name}:${owner.name.name}`)) return 'loading';
  }
  return 'contents';
}
