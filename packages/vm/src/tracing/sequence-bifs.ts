import { Atom, atom, booleanAtom, exactEqual, FALSE, isTuple, NIL, type Term, TRUE } from '@beamscope/term';
import { anyTerm, aSmallInteger, defineBifs, processBif } from '../bifs/define.ts';
import { booleanOf } from '../bifs/options.ts';
import { badarg } from '../execution/errors.ts';
import type { Process } from '../processes/process.ts';
import { sequenceOf, TOKEN_FLAGS, type Token, tokenOf } from './sequence.ts';

/** Gives the old value, or `undefined` if there is no such part or value. */
export function setTokenPart(process: Process, part: Term, value: Term): Term | undefined {
  if (!(part instanceof Atom)) return undefined;
  const change = (how: (token: Token) => Token): Token => sequenceOf(process).change(how);
  const bit = TOKEN_FLAGS.get(part.name);
  if (bit !== undefined && booleanOf(value) !== undefined) {
    const [old] = change(([flags, ...rest]) => [value === TRUE ? flags | bit : flags & ~bit, ...rest]);
    return booleanAtom((old & bit) !== 0);
  }
  if (part.name === 'label') return change(([flags, , ...rest]) => [flags, value, ...rest])[1];
  if (part.name === 'serial' && isTuple(value) && value.length === 2 && value.every(aSmallInteger)) {
    const [previous, clock] = value as readonly number[];
    const old = change(([flags, label, , sender]) => [flags, label, clock, sender, previous]);
    Object.assign(sequenceOf(process), { previous, clock });
    return [old[4], old[2]];
  }
  if (part.name !== 'sequential_trace_token' || value !== NIL) return undefined;
  const old = tokenOf(process);
  process.tracee?.sequence?.clear();
  return old;
}

export function tokenPart({ tracee }: Process, part: Term): Term | undefined {
  if (!(part instanceof Atom)) return undefined;
  const token = tracee?.sequence?.token;
  const bit = TOKEN_FLAGS.get(part.name);
  if (bit !== undefined) return [part, booleanAtom(token !== undefined && (token[0] & bit) !== 0)];
  if (part.name === 'label') return token === undefined ? NIL : [part, token[1]];
  if (part.name === 'serial') return token === undefined ? NIL : [part, [token[4], token[2]]];
  return part === atom('spawn') && token === undefined ? [part, FALSE] : undefined;
}

function print({ tracee }: Process, text: Term, label?: Term): Term {
  const sequence = tracee?.sequence;
  if (sequence?.token === undefined || (label !== undefined && !exactEqual(label, sequence.token[1]))) return FALSE;
  sequence.advance();
  sequence.report('print', NIL, text);
  return TRUE;
}

export const sequenceBifs = defineBifs('erlang', {
  'seq_trace/2': processBif(
    [anyTerm, anyTerm],
    (process, part, value) => setTokenPart(process, part, value) ?? badarg(),
  ),
  'seq_trace_info/1': processBif([anyTerm], (process, part) => tokenPart(process, part) ?? badarg()),
  'seq_trace_print/1': processBif([anyTerm], (process, text) => print(process, text)),
  'seq_trace_print/2': processBif([anyTerm, anyTerm], (process, label, text) => print(process, text, label)),
});
