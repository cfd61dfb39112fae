import { type Atom, atom, ExternalFun, Float, formatAtom, listOf, type Term, type Tuple } from '@beamscope/term';
import type { Context } from './context.ts';
import { atomIn, countIn, listIn, literalAtom, MalformedForm, tagOf, tupleIn } from './forms.ts';
import { lowerClauses, lowerExpression } from './lower-expression.ts';
import type { Body, Expression, ExpressionOf } from './tree.ts';

const ERLANG = atom('erlang');

const GUARD_BIFS = new Set(
  `abs/1 binary_part/2 binary_part/3 bit_size/1 byte_size/1 ceil/1 element/2 float/1 floor/1 hd/1 is_atom/1 is_binary/1
  is_bitstring/1 is_boolean/1 is_float/1 is_function/1 is_function/2 is_integer/1 is_integer/3 is_list/1 is_map/1
  is_map_key/2 is_number/1 is_pid/1 is_port/1 is_record/1 is_record/3
  is_reference/1 is_tuple/1 length/1 map_get/2 map_size/1 max/2
  min/2 node/0 node/1 round/1 self/0 size/1 tl/1 trunc/1 tuple_size/1`.split(/\s+/),
);

const GUARD_OPERATORS = new Set(
  '+/1 -/1 bnot/1 not/1 +/2 -/2 */2 //2 div/2 rem/2 band/2 bor/2 bxor/2 bsl/2 bsr/2 and/2 or/2 xor/2 ==/2 /=/2 =</2 </2 >=/2 >/2 =:=/2 =/=/2'.split(
    ' ',
  ),
);

/** The type tests that a guard may still spell without `is_`. */
const OLD_TYPE_TESTS = new Set(
  'atom/1 binary/1 float/1 function/1 integer/1 list/1 number/1 pid/1 port/1 record/2 reference/1 tuple/1'.split(' '),
);

export const keyOf = (name: Atom, arity: number): string => `${name.name}/${arity}`;

export function lowerOperator(context: Context, node: Tuple): Expression {
  const name = atomIn(node[2]);
  const operands = node.slice(3).map((operand) => lowerExpression(context, operand));
  const [left, right] = operands;
  if (name.name === 'andalso' || name.name === 'orelse')
    return { kind: 'shortCircuit', operator: name.name, left, right, at: context.at(node) };
  if (name.name === '-' && right === undefined && left.kind === 'constant') {
    if (typeof left.term === 'number') return context.constant(node, 0 - left.term);
    if (left.term instanceof Float) return context.constant(node, new Float(-left.term.value));
  }
  const call = staticCall(context, node, ERLANG, name.name === '!' ? atom('send') : name, operands);
  return call.kind === 'remoteCall' ? { ...call, operator: name.name } : call;
}

export function lowerCall(context: Context, node: Tuple): Expression {
  const callee = tupleIn(node[2]);
  const operands = listIn(node[3]).map((operand) => lowerExpression(context, operand));
  const at = context.at(node);
  if (tagOf(callee) === 'remote') {
    const [module, name] = [literalAtom(callee[2]), literalAtom(callee[3])];
    if (module !== undefined && name !== undefined) return staticCall(context, node, module, name, operands);
    return {
      kind: 'remoteCall',
      module: lowerExpression(context, callee[2]),
      name: lowerExpression(context, callee[3]),
      operands,
      at,
    };
  }
  const name = literalAtom(callee);
  if (name === undefined) {
    const fun = tagOf(callee) === 'fun' ? lowerFun(context, callee, operands.length) : lowerExpression(context, callee);
    return { kind: 'funCall', fun, operands, at };
  }
  if (keyOf(name, operands.length) === 'record_info/2') return recordInfo(context, node, operands);
  const module = homeOf(context, name, operands.length);
  return module === undefined
    ? { kind: 'localCall', name, operands, at }
    : staticCall(context, node, module, name, operands);
}

/** A test at the top of a guard. */
export function lowerGuardTest(context: Context, form: Term): Expression {
  const node = tupleIn(form);
  const name = tagOf(node) === 'call' ? literalAtom(node[2]) : undefined;
  if (name === undefined || !OLD_TYPE_TESTS.has(keyOf(name, listIn(node[3]).length)))
    return lowerExpression(context, node);
  return staticCall(
    context,
    node,
    ERLANG,
    atom(`is_${name.name}`),
    listIn(node[3]).map((operand) => lowerExpression(context, operand)),
  );
}

/** `given` is the number of arguments, if it is called on the spot. */
export function lowerFun(context: Context, node: Tuple, given?: number): Expression {
  const body = tupleIn(node[2]);
  const at = context.at(node);
  if (tagOf(body) === 'clauses') {
    const clauses = lowerClauses(context, body[1]);
    return context.fun(node, undefined, clauses, clauses.at(0)?.patterns.length === given);
  }
  if (body.length === 3) {
    const [name, arity] = [atomIn(body[1]), countIn(body[2])];
    const module = homeOf(context, name, arity);
    return module === undefined
      ? { kind: 'localFun', name, arity, at }
      : context.constant(node, new ExternalFun(module, name, arity));
  }
  const [module, name] = [literalAtom(body[1]), literalAtom(body[2])];
  if (module !== undefined && name !== undefined && tagOf(body[3]) === 'integer')
    return context.constant(node, new ExternalFun(module, name, countIn(tupleIn(body[3])[2])));
  return staticCall(
    context,
    node,
    ERLANG,
    atom('make_fun'),
    body.slice(1).map((part) => lowerExpression(context, part)),
  );
}

/** The module that a bare function name belongs to, unless it is the module's own. */
function homeOf(context: Context, name: Atom, arity: number): Atom | undefined {
  const { functions, imports } = context.declarations;
  if (functions.has(keyOf(name, arity))) return undefined;
  const module = imports.get(keyOf(name, arity)) ?? (context.isBuiltIn(name, arity) ? ERLANG : undefined);
  if (module === undefined) throw new MalformedForm(`function ${formatAtom(name)}/${arity} is undefined`);
  return module;
}

function staticCall(context: Context, node: Tuple, module: Atom, name: Atom, operands: Body): Expression {
  const at = context.at(node);
  const key = module === ERLANG ? keyOf(name, operands.length) : '';
  if (key === 'is_record/2' && operands[1].kind === 'constant') {
    const [subject, { term: record }] = operands as [Expression, ExpressionOf<'constant'>];
    const native = context.declarations.nativeRecords.get(record);
    const test = native
      ? [native.module ?? context.declarations.module, record]
      : [record, context.record(record).size];
    const constants = test.map((term) => context.constant(node, term));
    return { kind: 'guardBif', name, operands: [subject, ...constants], isOperator: false, at };
  }
  if (GUARD_BIFS.has(key) || GUARD_OPERATORS.has(key))
    return { kind: 'guardBif', name, operands, isOperator: tagOf(node) === 'op', at };
  return {
    kind: 'remoteCall',
    module: context.constant(node, module),
    name: context.constant(node, name),
    operands,
    at,
  };
}

function recordInfo(context: Context, node: Tuple, [what, name]: Body): Expression {
  if (what.kind !== 'constant' || name.kind !== 'constant') throw new MalformedForm('record_info/2 takes two atoms');
  const record = context.record(name.term);
  return context.constant(node, what.term === atom('size') ? record.size : listOf(record.fields));
}
