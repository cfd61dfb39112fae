import { readChunks, writeChunks } from '@beamscope/beam';
import type { Extent, IndexedFile, PackIndex } from '@beamscope/vm';
import { digestOf } from '../support/freshness.ts';
import type { Release } from './releases.ts';

/** The chunks that the runtime never reads. */
const DEBUG_CHUNKS = ['Dbgi', 'Abst', 'Docs', 'ExCk', 'LocT'];
const BEAM_HEADER_SIZE = 12;
/** People look at a module or two of an application, so its debug information and sources come in parts. */
const PART_SIZE = 512 * 1024;
/** Every shell reads this module's abstract code, for its records. */
const READ_BY_THE_SHELL = 'shell_default.beam';
const BOOT = 'boot';

/** The application that holds Beamscope's own modules. */
export const OWN_APPLICATION = 'beamscope';

export interface Cut {
  readonly bootPack: string;
  /** By name, with the boot pack, and not yet compressed. */
  readonly packs: ReadonlyMap<string, Uint8Array>;
}

interface Draft {
  readonly group: string;
  readonly pieces: Uint8Array[];
  size: number;
}

/** Cuts the files of a release, by their paths from its root, into the packs that packages/vm/src/packs reads. */
export function cutIntoPacks(release: Release, version: string, files: ReadonlyMap<string, Uint8Array>): Cut {
  const drafts: Draft[] = [{ group: BOOT, pieces: [], size: 0 }];
  const add = (group: string, bytes: Uint8Array, limit = Infinity): Extent => {
    let number = drafts.findLastIndex((draft) => draft.group === group);
    if (number < 0 || drafts[number].size >= limit) number = drafts.push({ group, pieces: [], size: 0 }) - 1;
    const draft = drafts[number];
    draft.pieces.push(bytes);
    draft.size += bytes.length;
    return [number, draft.size - bytes.length, bytes.length];
  };

  const indexedFiles = [...files].map(([path, bytes]): IndexedFile => {
    const [, application, folder, name] = /^lib\/([^/-]+)[^/]*\/([^/]+)\/(.*)$/.exec(path) ?? [];
    if (folder === 'src') return [path, add(`${application}-sources`, bytes, PART_SIZE)];
    const group = application === undefined || isForBoot(release, application, folder, name) ? BOOT : application;
    if (!path.endsWith('.beam')) return [path, add(group, bytes)];
    const { stripped, debugChunks } = strip(bytes);
    const staysWhole = debugChunks.length === 0 || application === OWN_APPLICATION || name === READ_BY_THE_SHELL;
    if (staysWhole) return [path, add(group, bytes)];
    return [path, add(group, stripped), add(`${application}-debug`, debugChunks, PART_SIZE)];
  });

  const packs = new Map<string, Uint8Array>();
  const finish = (group: string, pieces: readonly Uint8Array[]): string => {
    const contents = Buffer.concat(pieces);
    const name = `${release.number}/${group}-${digestOf(contents)}.pack`;
    packs.set(name, contents);
    return name;
  };
  const [boot, ...others] = drafts;
  const index: PackIndex = {
    release: release.number,
    version,
    packs: others.map(({ group, pieces, size }) => ({ name: finish(group, pieces), size })),
    files: indexedFiles,
  };
  return { bootPack: finish(BOOT, [...withLength(Buffer.from(JSON.stringify(index))), ...boot.pieces]), packs };
}

function isForBoot(release: Release, application: string, folder: string, name: string): boolean {
  if (folder !== 'ebin') return false;
  if (application === 'erts' || application === OWN_APPLICATION) return true;
  if (application !== 'kernel' && application !== 'stdlib') return false;
  return name.endsWith('.app') || release.bootModules.has(name.replace(/\.beam$/, ''));
}

function strip(beam: Uint8Array): { stripped: Uint8Array; debugChunks: Uint8Array } {
  const chunks = [...readChunks(beam)];
  const only = (debug: boolean): Uint8Array =>
    writeChunks(new Map(chunks.filter(([name]) => DEBUG_CHUNKS.includes(name) === debug)));
  return { stripped: only(false), debugChunks: only(true).subarray(BEAM_HEADER_SIZE) };
}

function withLength(bytes: Uint8Array): Uint8Array[] {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  return [length, bytes];
}
