// What the user types in a frame or a breakpoint is in the language of its module.
import type { BeamFile } from '@beamscope/beam';
import { listIn } from '@beamscope/debugger';
import { type Atom, atom, binaryOfText, FALSE, listOf, type Pid, type Term } from '@beamscope/term';
import type { Bench } from '../files/bench.ts';
import { hasElixir, otpApplications } from '../files/code-path.ts';
import { languageOf } from '../files/prepare.ts';
import type { Answer } from '../private-node.ts';
import type { Run } from '../run/run.ts';
import { ELIXIR_HELPER } from './program.ts';

const PREFIX = 'Elixir.';

const beamOf = (run: Run, module: string): BeamFile | undefined =>
  run.node.code.current(atom(module))?.file ?? run.files.module(module)?.beam;

export function isElixir(run: Run, module = ''): boolean {
  const beam = beamOf(run, module);
  // Registers are read in Erlang, whatever the module was written in.
  if ((run.engine.module(atom(module)) ?? run.engine.inspection.standIn(atom(module)))?.program.listing) return false;
  return hasElixir(run) && (beam ? languageOf(beam) === 'elixir' : module.startsWith(PREFIX));
}

const exists = (run: Run, module: string): boolean =>
  run.files.module(module) !== undefined || otpApplications(run).some(({ modules }) => modules.has(module));

/** Elixir calls the module `Elixir.Cart` just `Cart`. */
export const withElixirPrefix = (run: Run, module: string): string =>
  !exists(run, module) && exists(run, PREFIX + module) ? PREFIX + module : module;

/** The module of the frame at that level. */
export const moduleAt = (run: Run, pid: Pid | undefined, level: number): string | undefined =>
  pid && run.engine.inspection.frame(pid, level)?.frame.module.name;

/** Gives the list of expressions, as `erl_parse:parse_exprs/1` does. */
export async function parseIn(
  { run, privateNode }: Bench,
  module: string | undefined,
  text: string,
  isCondition = false,
): Promise<Answer<Term>> {
  if (module === undefined || !isElixir(run, module)) return privateNode.parse(text);
  const beam = beamOf(run, module);
  const defined = run.engine.module(atom(module))?.tree.functions.values() ?? beam?.functions ?? [];
  const functions = [...defined].map(({ name, arity }) => [name, arity]);
  const request = [binaryOfText(text), atom(module), listOf(functions), listOf(aliasesOf(run, module, beam))];
  const answer = await privateNode.askWith(run.files.current(), 'parse', request, ELIXIR_HELPER);
  return answer.kind === 'ok' && isCondition ? { kind: 'ok', value: asTruthy(answer.value) } : answer;
}

/** A .beam keeps no `alias`, so a short name means the module that ends so, among those that this one names or holds. */
function aliasesOf(run: Run, module: string, beam: BeamFile | undefined): Term[] {
  const inner = run.files
    .modules()
    .map(({ name }) => name)
    .filter((name) => name.startsWith(`${module}.`));
  const named = (beam?.atoms ?? []).map(({ name }) => name).filter((name) => run.files.module(name) !== undefined);
  const short = (name: string) => PREFIX + name.slice(name.lastIndexOf('.') + 1);
  const aliases = new Map(
    [...named, ...inner]
      .filter((name) => name.startsWith(PREFIX) && !exists(run, short(name)))
      .map((name) => [short(name), name]),
  );
  return [...aliases].map((pair) => pair.map((name) => atom(name)));
}

/** Anything but `false` and `nil` holds. It stays an expression that a guard could hold, if it was one. */
function asTruthy(expressions: Term): Term {
  const node = (tag: string, ...parts: Term[]): Term => [atom(tag), 1, ...parts];
  const literal = (value: Atom) => node('atom', value);
  const falsy = node(
    'map',
    listOf([FALSE, atom('nil')].map((key) => node('map_field_assoc', literal(key), literal(key)))),
  );
  const all = listIn(expressions);
  const callee = node('remote', literal(atom('erlang')), literal(atom('is_map_key')));
  return listOf(all.with(-1, node('op', atom('not'), node('call', callee, listOf([all[all.length - 1], falsy])))));
}
