import { Atom, FALSE, listOf, Pid, TRUE, UNDEFINED } from '@beamscope/term';
import { anAtom, anyTerm, defineBifs, processBif } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import { tableBif } from './access.ts';
import { parseChanges, parseOptions } from './options.ts';

/** Making, naming, owning and deleting tables. */
export const tableBifs = defineBifs('ets', {
  'new/2': processBif([anAtom, anyTerm], (process, name, list) => {
    const { tables } = process.node;
    const options = parseOptions(process.node, list);
    if (options === undefined) return badarg();
    if (options.named && tables.named(name)) return badarg('already_exists');
    return tables.create(name, process, options).identifier;
  }),
  'delete/1': tableBif('write', 1, ({ node }, table) => {
    node.tables.delete(table);
    return TRUE;
  }),
  'rename/2': tableBif('write', 2, ({ node }, table, name) => {
    if (!(name instanceof Atom) || (table.options.named && node.tables.named(name))) return badarg();
    node.tables.rename(table, name);
    return table.identifier;
  }),
  'whereis/1': processBif([anAtom], ({ node }, name) => node.tables.named(name)?.id ?? UNDEFINED),
  // ets:all/0 waits for a message from each scheduler, and we have one.
  'internal_request_all/0': processBif([], ({ node, pid }) => {
    const request = node.makeReference();
    node.send(pid, [request, listOf(node.tables.all().map((table) => table.identifier))]);
    return request;
  }),

  'give_away/3': tableBif('write', 3, (process, table, pid, gift) => {
    if (table.owner !== process) return badarg('not_owner');
    const recipient = pid instanceof Pid ? process.node.processes.find(pid) : undefined;
    if (recipient === undefined) return badarg();
    if (recipient === process) return badarg('owner');
    process.node.tables.transfer(table, recipient, gift);
    return TRUE;
  }),
  'setopts/2': tableBif('write', 2, (process, table, options) => {
    const changes = parseChanges(process.node, options);
    if (changes === undefined || table.owner !== process) return badarg();
    table.willChange();
    Object.assign(table, changes);
    return TRUE;
  }),
  'safe_fixtable/2': tableBif('read', 2, (process, table, fix) => {
    if (fix !== TRUE && fix !== FALSE) return badarg();
    process.node.tables.changeFixation(table, process, fix === TRUE ? 1 : -1);
    return TRUE;
  }),
});
