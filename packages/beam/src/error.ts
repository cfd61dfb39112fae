/**
 * - `foreign`: not a .beam file at all.
 * - `truncated`: it ends before its header says it does.
 * - `tooNew`, `tooOld`: it has instructions of a compiler outside OTP 22 to 29.
 * - `damaged`: anything else that cannot be read.
 */
export type BeamFileProblem = 'foreign' | 'truncated' | 'tooNew' | 'tooOld' | 'damaged';

export class BeamFileError extends Error {
  constructor(
    readonly problem: BeamFileProblem,
    message: string,
  ) {
    super(message);
    this.name = 'BeamFileError';
  }
}

export const damaged = (what: string): BeamFileError => new BeamFileError('damaged', what);

/** An entry of one of the file's tables, by an index that the file itself gave. */
export function entryOf<Entry>(table: readonly Entry[], index: number, tableName: string): Entry {
  if (index >= 0 && index < table.length) return table[index];
  throw damaged(`it refers to entry ${index} of its ${tableName} table, which has ${table.length}`);
}
