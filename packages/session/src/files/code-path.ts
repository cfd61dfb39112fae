// Finds modules and their sources as the node's code server would, but without asking it.
import { type BeamFile, readBeamFile } from '@beamscope/beam';
import { areSameBytes, atom } from '@beamscope/term';
import { isFailure, PACKED_OTP_ROOT } from '@beamscope/vm';
import type { InputFile, Problem } from '../api.ts';
import { pathOnDisk } from '../run/files.ts';
import type { Run } from '../run/run.ts';
import type { Bench } from './bench.ts';
import { recordedSource } from './file-set.ts';
import { baseNameOf, fileNameOf } from './paths.ts';
import { partOfTheRuntime } from './problems.ts';

const LIBRARY = `${PACKED_OTP_ROOT}/lib`;

export interface OtpApplication {
  readonly name: string;
  readonly folder: string;
  readonly modules: ReadonlySet<string>;
}

export interface FoundSource extends InputFile {
  /** On the node's disk. */
  readonly path: string;
  readonly isEditable: boolean;
}

const applications = new WeakMap<Run, OtpApplication[]>();

function namesIn(run: Run, folder: string): string[] {
  const names = run.files.disk.listDirectory(folder);
  return isFailure(names) ? [] : names.toSorted();
}

export function otpApplications(run: Run): OtpApplication[] {
  const found =
    applications.get(run) ??
    namesIn(run, LIBRARY).map((name) => {
      const beams = namesIn(run, `${LIBRARY}/${name}/ebin`).filter((file) => file.endsWith('.beam'));
      const modules = new Set(beams.map((file) => file.slice(0, -'.beam'.length)));
      return { name: name.replace(/-.*/, ''), folder: `${LIBRARY}/${name}`, modules };
    });
  applications.set(run, found);
  return found;
}

export const hasElixir = (run: Run): boolean => otpApplications(run).some(({ name }) => name === 'elixir');

const applicationOf = (run: Run, module: string) => otpApplications(run).find(({ modules }) => modules.has(module));

export function whyAlwaysCompiled(run: Run, module: string): Problem | undefined {
  const isOurs = ['erts', 'beamscope'].includes(applicationOf(run, module)?.name ?? '');
  return isOurs || run.node.code.current(atom(module))?.isPreloaded ? partOfTheRuntime(module) : undefined;
}

async function readFromDisk({ run, privateNode }: Bench, path: string): Promise<Uint8Array | undefined> {
  for (;;) {
    const bytes = run.files.disk.readFile(path);
    if (bytes !== 'pending') return isFailure(bytes) ? undefined : bytes;
    await privateNode.otp.fetchWanted();
  }
}

/** The code that a call would reach, with its debug information, which OTP's modules are loaded without. */
export async function findBeam(bench: Bench, module: string): Promise<BeamFile | undefined> {
  const { run } = bench;
  const loaded = run.node.code.current(atom(module))?.file;
  const opened = run.files.module(module)?.beam;
  if (loaded?.chunks.has('Dbgi')) return loaded;
  const folder = opened ? undefined : applicationOf(run, module)?.folder;
  const bytes = folder && (await readFromDisk(bench, `${folder}/ebin/${module}.beam`));
  const found = bytes ? readBeamFile(bytes) : opened;
  return loaded && !(found && areSameBytes(found.md5, loaded.md5)) ? loaded : found;
}

/** Where a module's source is, or the file that it includes by this path. It fetches nothing. */
export function locateSource(run: Run, beam: BeamFile, included?: string): string | undefined {
  const { set } = run.files;
  const { name } = beam.name;
  const own = included === undefined ? set.sourceOf(beam) : set.closest(included, set.sourceOf(beam)?.name);
  if (own) return pathOnDisk(own.name);
  const base = included === undefined ? fileNameOf(name, 'erl') : baseNameOf(included.replaceAll('\\', '/'));
  const home = applicationOf(run, name);
  const subfolder = /\/src\/(.+)\//.exec(included ?? recordedSource(beam))?.[1];
  const folders = [
    ...(home ? [`${home.folder}/src`, `${home.folder}/src/${subfolder}`] : []),
    ...(included === undefined
      ? []
      : [home ?? [], otpApplications(run)].flat().map(({ folder }) => `${folder}/include`)),
  ];
  const folder = folders.find((each) => namesIn(run, each).includes(base));
  return folder && `${folder}/${base}`;
}

export async function findSource(bench: Bench, beam: BeamFile, included?: string): Promise<FoundSource | undefined> {
  const path = locateSource(bench.run, beam, included);
  if (path === undefined) return undefined;
  const own = bench.run.files.set.get(path.slice(pathOnDisk('').length + 1));
  if (own && !path.startsWith(LIBRARY)) return { ...own, path, isEditable: true };
  const bytes = await readFromDisk(bench, path);
  return bytes && { name: path.slice(LIBRARY.length + 1), bytes, path, isEditable: false };
}
