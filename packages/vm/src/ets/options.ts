import { Atom, atom, elementsOf, FALSE, isTuple, Pid, type Term, TRUE } from '@beamscope/term';
import type { Node } from '../node.ts';
import type { Protection, TableOptions } from './table.ts';

type Changes = Partial<TableOptions>;

const nameOf = (term: Term | undefined): string | undefined => (term instanceof Atom ? term.name : undefined);
const isProtection = (name: string | undefined): name is Protection =>
  name === 'public' || name === 'protected' || name === 'private';

/** The options of `ets:new/2`. */
export function parseOptions(node: Node, list: Term): TableOptions | undefined {
  const given = merged(elementsOf(list), (option) =>
    option instanceof Atom ? parseFlag(option.name) : parseSetting(node, option),
  );
  if (given === undefined) return undefined;
  const defaults = { type: 'set', protection: 'protected', named: false, keyPosition: 1, compressed: false } as const;
  const readConcurrency = given.protection !== 'private' && given.readConcurrency === true;
  return Object.assign({ heir: undefined }, defaults, given, { readConcurrency });
}

/** The options of `ets:setopts/2`: one, or a list of them. */
export function parseChanges(node: Node, given: Term): Pick<Changes, 'heir' | 'protection'> | undefined {
  return merged(isTuple(given) ? [given] : elementsOf(given), (option) => {
    if (!isTuple(option) || option.length !== 2 || option[0] !== atom('protection')) return parseHeir(node, option);
    const protection = nameOf(option[1]);
    return isProtection(protection) ? { protection } : undefined;
  });
}

function merged(
  options: readonly Term[] | undefined,
  parse: (option: Term) => Changes | undefined,
): Changes | undefined {
  const parsed = options?.map(parse);
  return parsed?.every((changes) => changes !== undefined)
    ? parsed.reduce((all, changes) => Object.assign(all, changes), {})
    : undefined;
}

function parseFlag(name: string): Changes | undefined {
  // ERTS takes these two for the defaults, and lets them undo no earlier option.
  if (name === 'set' || name === 'protected') return {};
  if (name === 'ordered_set' || name === 'bag' || name === 'duplicate_bag') return { type: name };
  if (isProtection(name)) return { protection: name };
  if (name === 'named_table') return { named: true };
  return name === 'compressed' ? { compressed: true } : undefined;
}

function parseSetting(node: Node, option: Term): Changes | undefined {
  if (!isTuple(option) || option.length !== 2) return parseHeir(node, option);
  const [key, value] = option;
  if (key === atom('keypos')) return typeof value === 'number' && value >= 1 ? { keyPosition: value } : undefined;
  if (key === atom('write_concurrency') && value === atom('auto')) return {};
  if (value !== TRUE && value !== FALSE) return parseHeir(node, option);
  if (key === atom('read_concurrency')) return { readConcurrency: value === TRUE };
  return key === atom('write_concurrency') || key === atom('decentralized_counters') ? {} : undefined;
}

function parseHeir(node: Node, option: Term): Changes | undefined {
  if (!isTuple(option) || option[0] !== atom('heir')) return undefined;
  const [, pid, data] = option;
  if (option.length === 2 && pid === atom('none')) return { heir: undefined };
  if (option.length !== 3 || !(pid instanceof Pid) || pid.origin !== node.origin) return undefined;
  return { heir: node.processes.find(pid) && { pid, data } };
}
