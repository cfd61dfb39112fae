import {
  charlistOf,
  formatIdentifier,
  type NodeNaming,
  type Origin,
  Pid,
  Port,
  Reference,
  type Term,
  textOf,
} from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import type { Process } from '../../processes/process.ts';
import { anyTerm, aPid, aReference, bif, defineBifs, processBif } from '../define.ts';

/** ERTS shows the index of the node's name in its atom table. Ours depends on the name alone. */
const numberOfNode = (origin: Origin): number => 1000 + (origin.name.hash % 99000);

export const NODE_NAMING: NodeNaming = { numberOfNode };

const toList = (identifier: Pid | Port | Reference): Term => charlistOf(formatIdentifier(identifier, NODE_NAMING));

/** Another node is found by its number only if it has been connected. */
function originNumbered({ node }: Process, number: number): Origin | undefined {
  if (number === 0) return node.origin;
  const known = node.distribution.known().find((each) => each.creation !== 0 && numberOfNode(each) === number);
  return known && { name: known.name, creation: known.creation };
}

/** The first group of the syntax is the node, and each later one a number below its limit. */
const fromList = (syntax: RegExp, limits: number[], make: (origin: Origin, numbers: number[]) => Term) =>
  processBif([anyTerm], (process, list) => {
    const groups = syntax.exec(textOf(list) ?? '');
    if (groups === null) return badarg();
    const [node, ...numbers] = groups.slice(1).map(Number);
    const origin = originNumbered(process, node);
    if (origin === undefined || numbers.some((number, at) => number >= limits[at])) return badarg();
    return make(origin, numbers);
  });

const aPort = (term: Term): term is Port => term instanceof Port;

export const identifierTextBifs = defineBifs('erlang', {
  'pid_to_list/1': bif([aPid], toList),
  'port_to_list/1': bif([aPort], toList),
  'ref_to_list/1': bif([aReference], toList),
  'list_to_pid/1': fromList(
    /^<(\d+)\.(\d+)\.(\d+)>$/,
    [2 ** 28, 2 ** 32],
    (origin, [number, serial]) => new Pid(origin, number, serial),
  ),
  'list_to_port/1': fromList(/^#Port<(\d+)\.(\d+)>$/, [2 ** 53], (origin, [number]) => new Port(origin, number)),
  'list_to_ref/1': fromList(
    /^#Ref<(\d+)\.(\d+)\.(\d+)\.(\d+)>$/,
    [2 ** 32, 2 ** 32, 2 ** 18],
    (origin, words) => new Reference(origin, words.reverse()),
  ),
});
