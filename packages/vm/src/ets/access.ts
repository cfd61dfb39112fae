import { atom, type Term } from '@beamscope/term';
import { anyTerm, type Implementation, processBif } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import type { Table } from './table.ts';
import type { NoTable } from './tables.ts';

export const END_OF_TABLE = atom('$end_of_table');

export type Access = 'read' | 'write';

/** The table, or the `cause` for the `error_info` of the BIF that wanted it. */
export function tableFor(process: Process, identifier: Term, access: Access): Table | NoTable | 'access' {
  const table = process.node.tables.find(identifier);
  if (typeof table === 'string' || table.owner === process || table.protection === 'public') return table;
  return access === 'read' && table.protection === 'protected' ? table : 'access';
}

/** A BIF whose first argument is a table. It checks the others itself, since a bad table is reported first. */
export function tableBif(
  access: Access,
  arity: number,
  body: (process: Process, table: Table, second: Term, third: Term, fourth: Term) => Result,
): Implementation {
  return processBif(new Array<typeof anyTerm>(arity).fill(anyTerm), (process, identifier, second, third, fourth) => {
    const table = tableFor(process, identifier, access);
    return typeof table === 'string' ? badarg(table) : body(process, table, second, third, fourth);
  });
}
