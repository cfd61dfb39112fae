// The page imports this file alone, as `@beamscope/session/output`, so it must not pull the runtime in.
import type { OutputPiece } from './api.ts';

/** A transcript keeps no more than a browser can lay out while a program floods it. */
const OUTPUT_PIECES = 2000;
export const OUTPUT_CHARACTERS = 150_000;

export function newestOutput(pieces: readonly OutputPiece[]): OutputPiece[] {
  let length = 0;
  const lastDropped = pieces.findLastIndex(({ text }) => {
    length += text.length;
    return length > OUTPUT_CHARACTERS;
  });
  return pieces.slice(lastDropped + 1).slice(-OUTPUT_PIECES);
}
