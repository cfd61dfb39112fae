import { type BeamFile, BeamFileError } from '@beamscope/beam';
import { formatTerm } from '@beamscope/term';
import type { InputFile } from '../api.ts';
import { beamIn } from './accept.ts';

interface Marks {
  readonly release: number;
  readonly highestOpcode: number;
  /** The last major and minor version of its compiler. */
  readonly compiler: readonly [number, number];
}

/** How far each release but the newest goes. */
const LIMITS: readonly Marks[] = [
  { release: 25, highestOpcode: 180, compiler: [8, 2] },
  { release: 27, highestOpcode: 183, compiler: [8, 6] },
];
const NEWEST_RELEASE = 29;

/** The oldest of our releases that is no older than the compiler of a module. */
function releaseNeededBy(beam: BeamFile): number {
  // From OTP 28 the count of atoms is negative.
  if ((beam.chunks.get('AtU8')?.[0] ?? 0) >= 0x80) return NEWEST_RELEASE;
  const [major, minor] = compilerVersionOf(beam) ?? [0, 0];
  const fits = ({ highestOpcode, compiler }: Marks): boolean =>
    beam.highestOpcode <= highestOpcode && (major - compiler[0] || minor - compiler[1]) <= 0;
  return LIMITS.find(fits)?.release ?? NEWEST_RELEASE;
}

/** A stripped file has none. */
function compilerVersionOf(beam: BeamFile): [number, number] | undefined {
  const version = /\{version,"(\d+)\.(\d+)/.exec(formatTerm(beam.termIn('CInf'), { strings: true }));
  return version ? [Number(version[1]), Number(version[2])] : undefined;
}

export interface Need {
  readonly file: string;
  readonly release: number;
}

/** The file that needs the latest release, if any needs a later one than `release`. */
export function needBeyond(release: number, files: readonly InputFile[]): Need | undefined {
  const needs = files.flatMap(needOf).filter((need) => need.release > release);
  return needs.sort((left, right) => right.release - left.release)[0];
}

function needOf(file: InputFile): Need[] {
  try {
    return [{ file: file.name, release: releaseNeededBy(beamIn(file)) }];
  } catch (error) {
    // Opening it will say what is wrong, unless it is simply no .beam file.
    if (error instanceof BeamFileError) return [];
    throw error;
  }
}
