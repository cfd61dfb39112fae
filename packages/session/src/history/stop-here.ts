// Hashes of what a stopped process holds, by which another run can tell that it has come to the same point.
import type { Frame } from '@beamscope/debugger';
import { formatTerm, type Pid } from '@beamscope/term';
import { HASH_START, hashText } from '../hash.ts';
import type { Command } from '../link/format.ts';
import type { Run } from '../run/run.ts';

const HASHED_LENGTH = 200;
const HASHED_STOPS = 50;

const shown = ({ bindings }: Frame): string =>
  bindings.map(([, value]) => formatTerm(value, { maxLength: HASHED_LENGTH })).join();

/** The digest follows events, and would miss a value that came out otherwise but has had no effect yet. */
export function valuesAtStops({ stops, engine }: Run): number {
  const frames = stops
    .all()
    .slice(0, HASHED_STOPS)
    .flatMap(({ pid }) => engine.frames(pid, 1));
  return hashText(HASH_START, frames.map(shown).join());
}

/** Begins a new future at the probe where the node is frozen. Its `values` tell this pass of the line from others, in any schedule. */
export function stopHereCommand(run: Run): Command & { kind: 'stopHere' } {
  const pid = run.cluster.running?.pid as Pid;
  const [frame] = run.engine.frames(pid, 1);
  const { module, line, level } = frame;
  const values = hashText(HASH_START, `${level} ${withoutIdentifiers(shown(frame))}`);
  return {
    kind: 'stopHere',
    process: run.ancestry.nameOf(pid) ?? '',
    stop: { module: module.name, line },
    values,
    probes: run.engine.process(pid)?.probeCount ?? 0,
  };
}

/** Pids, references, ports and funs are numbered otherwise in another run. */
export const withoutIdentifiers = (text: string): string =>
  text.replace(/(#(?:Ref|Port|PID|Reference))?<\d+\.\d+(?:\.\d+)*>/g, '$1<…>');
