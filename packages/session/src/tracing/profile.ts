import type { Process } from '@beamscope/vm';
import { type Callable, FrameCursor, type FunctionName, type Sampler } from '@beamscope/vm/extension';
import { functionText } from '@beamscope/vm/observing';
import type { Profile, ProfileNode } from '../api.ts';
import { HASH_START, hashNumber } from '../hash.ts';
import { type Act, actOf } from '../history/acts.ts';
import type { Player } from '../history/player.ts';
import type { Run } from '../run/run.ts';
import { isOfProgram } from './events.ts';

const SAMPLES = 40_000;
/** Of a deeper stack, only the innermost frames are looked at. */
const MOST_FRAMES = 2000;
const MOST_LEVELS = 80;
/** A thinner bar could not be seen. */
const SMALLEST_SHARE = 0.0005;

interface Tally {
  readonly name: FunctionName;
  readonly line: number | undefined;
  readonly act: Act;
  reductions: number;
  readonly children: Map<string, Tally>;
}

/** Plays on from where the node is to the present, and adds up the stacks that it finds on the way. */
export async function profileOf(
  player: Player,
  reductions: number,
  showsNodeProcesses: boolean,
  idOf: (act: Act) => number,
): Promise<Profile> {
  const { run } = player;
  const { hooks } = run;
  const roots = new Map<string, Tally>();
  let counted = run.reductions;
  const interval = Math.max(Math.round((reductions - counted) / SAMPLES), 1);
  let due = counted + interval;
  let chance = HASH_START;
  const sampler: Sampler = {
    get wait() {
      return Math.max(due - run.reductions, 0);
    },
    sample(process) {
      if (run.reductions < due) return;
      const used = run.reductions - counted;
      counted += used;
      // An even spacing would keep step with some loop, and always find it in the same place.
      chance = hashNumber(chance, counted);
      due = counted + 1 + Math.floor((chance / 2 ** 32) * (2 * interval - 1));
      if (showsNodeProcesses || isOfProgram(run, process.pid)) tally(run, roots, process, used);
    },
  };
  hooks.sampler = sampler;
  hooks.slice.push(sampler.sample);
  hooks.exit.push(sampler.sample);
  try {
    await player.play(player.present);
  } finally {
    hooks.sampler = undefined;
    for (const listeners of [hooks.slice, hooks.exit] as unknown[][])
      listeners.splice(listeners.indexOf(sampler.sample), 1);
  }
  const total = [...roots.values()].reduce((sum, root) => sum + root.reductions, 0);
  return { roots: nodesOf(roots, SMALLEST_SHARE * total, idOf), interval };
}

function tally(run: Run, roots: Map<string, Tally>, process: Process, reductions: number): void {
  let level = roots;
  for (const name of pathOf(process)) {
    const key = keyOf(name);
    const line = (name as Partial<Callable>).location?.line;
    const found = level.get(key) ?? { name, line, act: actOf(run, process.pid), reductions: 0, children: new Map() };
    level.set(key, found);
    found.reductions += reductions;
    level = found.children;
  }
}

const keys = new WeakMap<FunctionName, string>();

function keyOf(name: FunctionName): string {
  const key = keys.get(name) ?? functionText(name);
  keys.set(name, key);
  return key;
}

/** Outermost first. Recursion is folded: a function that is on the path already is not added again. */
function pathOf(process: Process): FunctionName[] {
  const frames: FunctionName[] = [];
  for (const cursor = new FrameCursor(process); frames.length < MOST_FRAMES && cursor.next(); )
    if (cursor.owner) frames.push(cursor.owner);
  const path: FunctionName[] = [];
  const pathKeys: string[] = [];
  for (const name of frames.length === 0 ? [process.initialCall] : frames.reverse()) {
    const earlier = pathKeys.indexOf(keyOf(name));
    if (earlier >= 0) path.length = pathKeys.length = earlier;
    path.push(name);
    pathKeys.push(keyOf(name));
  }
  return path.slice(0, MOST_LEVELS);
}

function nodesOf(level: Map<string, Tally>, fewest: number, idOf: (act: Act) => number): ProfileNode[] {
  return [...level]
    .filter(([, { reductions }]) => reductions >= fewest)
    .sort(([, left], [, right]) => right.reductions - left.reductions)
    .map(([text, { name, line, act, reductions, children }]) => ({
      name: text,
      module: name.module.name,
      line,
      reductions,
      event: idOf(act),
      children: nodesOf(children, fewest, idOf),
    }));
}
