import type { OutputPiece } from '@beamscope/session';
import { newestOutput } from '@beamscope/session/output';
import { create } from 'zustand';

export const useOutput = create<{ pieces: readonly OutputPiece[] }>(() => ({ pieces: [] }));

let pieces: readonly OutputPiece[] = [];
let isResting = false;

export function appendOutput(output: readonly OutputPiece[]): void {
  if (output.length === 0) return;
  pieces = newestOutput([...pieces, ...output]);
  show();
}

export function replaceOutput(output: readonly OutputPiece[]): void {
  pieces = output;
  show();
}

/** After each drawing the page rests for longer than the drawing took, so no flood of output can freeze it. */
function show(): void {
  if (isResting || useOutput.getState().pieces === pieces) return;
  isResting = true;
  const start = performance.now();
  useOutput.setState({ pieces });
  const wake = () => {
    isResting = false;
    show();
  };
  // A timer that is set in an animation frame fires once that frame is drawn.
  requestAnimationFrame(() => setTimeout(() => setTimeout(wake, Math.min(2 * (performance.now() - start), 1000))));
}
