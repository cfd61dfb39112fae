// A breakpoint names a module and a line, as in OTP. So that one can be in a file that the module includes,
// the lines of the first such file count from 1,000,001, those of the second from 2,000,001, and so on.
import type { Location } from '@beamscope/beam';
import type { ModuleTree } from './syntax/lower-module.ts';

const LINES_PER_FILE = 1_000_000;

export const breakLineOf = ({ includedFiles }: ModuleTree, { file, line }: Location): number =>
  (includedFiles.indexOf(file) + 1) * LINES_PER_FILE + line;

export const lineInItsFile = (breakLine: number): number => breakLine % LINES_PER_FILE;

/** The file is absent if the module has none such. */
export function locationOfBreakLine(
  { file, includedFiles }: ModuleTree,
  line: number,
): Partial<Location> & { line: number } {
  return { file: [file, ...includedFiles][Math.floor(line / LINES_PER_FILE)], line: lineInItsFile(line) };
}
