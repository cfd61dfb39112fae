// Gives a running node the configuration that `erl -config sys` would have booted it with.
import { listIn, tupleIn } from '@beamscope/debugger';
import { atom, charlistOf, listOf, type Term, TRUE } from '@beamscope/term';
import type { Node } from '@beamscope/vm';
import type { InputFile, Outcome } from '../api.ts';
import type { Bench } from './bench.ts';
import { type FileSet, isBuilt } from './file-set.ts';
import { isPrivate } from './paths.ts';
import { badConfiguration, severalConfigurations } from './problems.ts';
import { NOT_BUILT } from './project.ts';

const HELPER = 'beamscope_config';
const LOGGER_KEYS: readonly Term[] = ['logger', 'logger_level', 'logger_sasl_compatible'].map((key) => atom(key));

const depthOf = ({ name }: InputFile): number => name.split('/').length;

/** Gives nothing unless `files`, which `set` includes, may have changed it. */
export async function readConfiguration(
  { privateNode }: Bench,
  files: readonly InputFile[],
  set: FileSet,
): Promise<Outcome<Term> | undefined> {
  if (!files.some(({ name }) => name.endsWith('.config') && !name.endsWith('rebar.config'))) return undefined;
  const [chosen, ...others] = set
    .named('sys.config')
    .filter(({ name }) => !isBuilt(name) && !isPrivate(name) && !NOT_BUILT.test(name))
    .toSorted((left, right) => depthOf(left) - depthOf(right));
  if (chosen === undefined) return undefined;
  const rivals = others.filter((other) => depthOf(other) === depthOf(chosen));
  if (rivals.length > 0) return { kind: 'refused', problem: severalConfigurations(chosen.name, rivals[0].name) };
  const answer = await privateNode.askWith(set.all(), 'read', [charlistOf(chosen.name)], HELPER);
  return answer.kind === 'ok'
    ? { kind: 'done', value: answer.value }
    : { kind: 'refused', problem: badConfiguration(chosen.name, answer.message) };
}

/** It needs no module to be loaded, so it is done before any command that follows. */
export function configure(node: Node, configuration: Term): void {
  node.spawn(atom('application'), atom('set_env'), [configuration, listOf([[atom('persistent'), TRUE]])]);
  const kernel = listIn(configuration)
    .map(tupleIn)
    .find(([application]) => application === atom('kernel'))?.[1];
  if (kernel !== undefined && listIn(kernel).some((parameter) => LOGGER_KEYS.includes(tupleIn(parameter)[0])))
    node.spawn(atom(HELPER), atom('start_logger'), [kernel]);
}
