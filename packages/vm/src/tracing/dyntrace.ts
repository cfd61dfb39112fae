import { ERROR, FALSE } from '@beamscope/term';
import { anyTerm, bif, defineNifs } from '../bifs/define.ts';

const probe = (arity: number) => bif(new Array(arity).fill(anyTerm), () => ERROR);

/** As in an ERTS that was built without DTrace. */
export const dyntraceNifs = defineNifs('dyntrace', {
  'available/0': bif([], () => FALSE),
  'user_trace_s1/1': probe(1),
  'user_trace_i4s4/9': probe(9),
  'user_trace_n/10': probe(10),
});
