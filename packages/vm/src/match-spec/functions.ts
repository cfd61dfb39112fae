// https://www.erlang.org/doc/apps/erts/match_spec.html#function-descriptions
import { booleanAtom, compare, equal, exactEqual, FALSE, type Term, TRUE } from '@beamscope/term';

/** The BIFs of `erlang` that a match specification may call, as `name/arity`. */
export const GUARD_BIFS: ReadonlySet<string> = new Set(
  `is_atom/1 is_binary/1 is_bitstring/1 is_boolean/1 is_float/1 is_function/1 is_function/2 is_integer/1 is_integer/3
   is_list/1 is_map/1 is_map_key/2 is_number/1 is_pid/1 is_port/1 is_record/3 is_reference/1 is_tuple/1
   abs/1 binary_part/2 binary_part/3 bit_size/1 byte_size/1 ceil/1 element/2 float/1 floor/1 hd/1 length/1 map_get/2
   map_size/1 max/2 min/2 node/0 node/1 round/1 self/0 size/1 tl/1 trunc/1 tuple_size/1
   +/1 +/2 -/1 -/2 */2 //2 div/2 rem/2 band/2 bor/2 bxor/2 bnot/1 bsl/2 bsr/2 not/1 xor/2`.split(/\s+/),
);

/** These cannot fail and are in nearly every guard, so they skip the general way to call a BIF. */
export const COMPARISONS: ReadonlyMap<string, (left: Term, right: Term) => boolean> = new Map([
  ['=:=/2', exactEqual],
  ['=/=/2', (left: Term, right: Term) => !exactEqual(left, right)],
  ['==/2', equal],
  ['/=/2', (left: Term, right: Term) => !equal(left, right)],
  ['</2', (left: Term, right: Term) => compare(left, right) < 0],
  ['=</2', (left: Term, right: Term) => compare(left, right) <= 0],
  ['>/2', (left: Term, right: Term) => compare(left, right) > 0],
  ['>=/2', (left: Term, right: Term) => compare(left, right) >= 0],
]);

const areBooleans = (terms: readonly Term[]): boolean => terms.every((term) => term === TRUE || term === FALSE);

/** `and` and `or`, which take any number of operands here. */
export const CONNECTIVES: ReadonlyMap<string, (operands: readonly Term[]) => Term | undefined> = new Map([
  ['and', (operands: readonly Term[]) => (areBooleans(operands) ? booleanAtom(!operands.includes(FALSE)) : undefined)],
  ['or', (operands: readonly Term[]) => (areBooleans(operands) ? booleanAtom(operands.includes(TRUE)) : undefined)],
]);

/** The functions that only tracing has, and that may stand in a guard. */
export const TRACE_TESTS: ReadonlySet<string> = new Set(['is_seq_trace/0', 'get_tcw/0']);

/** The functions that only tracing has, and only in a body. */
export const TRACE_ACTIONS: ReadonlySet<string> = new Set(
  `caller/0 caller_line/0 current_stacktrace/0 current_stacktrace/1 disable_trace/1 disable_trace/2 display/1
   enable_trace/1 enable_trace/2 exception_trace/0 get_seq_token/0 message/1 process_dump/0 return_trace/0
   set_seq_token/2 set_tcw/1 silent/1 trace/2 trace/3`.split(/\s+/),
);
