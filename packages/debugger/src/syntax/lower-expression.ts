import { atom, isNumber, listOf, NIL, type Term, type Tuple, UNDEFINED } from '@beamscope/term';
import type { Context } from './context.ts';
import { atomIn, countIn, listIn, MalformedForm, nameIn, tagOf, tupleIn } from './forms.ts';
import { lowerSegments } from './lower-bits.ts';
import { lowerCall, lowerFun, lowerGuardTest, lowerOperator } from './lower-calls.ts';
import { lowerNativeRecord } from './lower-native-records.ts';
import { lowerPattern } from './lower-pattern.ts';
import { namedFields, recordAsTuple, recordIndex } from './lower-records.ts';
import type { Body, Clause, Expression, Generator, Qualifier } from './tree.ts';

export const lowerExpression = (context: Context, form: Term): Expression =>
  context.nested(() => lower(context, tupleIn(form)));

export function lowerBody(context: Context, forms: Term): Body {
  // `statement` is ours: see elixir/statements.ts.
  const body = listIn(forms).map(
    (form): Expression =>
      tagOf(form) === 'statement'
        ? { ...lowerExpression(context, tupleIn(form)[2]), stopsAt: countIn(tupleIn(form)[1]) }
        : lowerExpression(context, form),
  );
  for (const { at, stopsAt } of body) if (stopsAt !== 0) context.lines.add(stopsAt ?? at.line);
  return body;
}

export const lowerClauses = (context: Context, forms: Term): Clause[] =>
  listIn(forms)
    .map(tupleIn)
    .map(([tag, annotation, patterns, guard, body]) => ({
      at: context.at([tag, annotation]),
      patterns: listIn(patterns).map((pattern) => lowerPattern(context, pattern)),
      guard: listIn(guard).map((tests) => listIn(tests).map((test) => lowerGuardTest(context, test))),
      body: lowerBody(context, body),
    }));

/** Takes a chain of `cons` nodes apart in a loop, since a literal list may be long. */
export function splitList(node: Tuple): { heads: Term[]; tail: Term } {
  const heads: Term[] = [];
  let tail: Term = node;
  for (; tagOf(tail) === 'cons'; tail = tupleIn(tail)[3]) heads.push(tupleIn(tail)[2]);
  return { heads, tail };
}

const constantsOf = (parts: Body): Term[] | undefined =>
  parts.every((part) => part.kind === 'constant') ? parts.map(({ term }) => term) : undefined;

function lower(context: Context, node: Tuple): Expression {
  const expression = (form: Term): Expression => lowerExpression(context, form);
  const at = context.at(node);
  const tag = tagOf(node);
  switch (tag) {
    case 'atom':
      return context.constant(node, atomIn(node[2]));
    case 'char':
    case 'integer':
    case 'float':
      if (!isNumber(node[2])) throw new MalformedForm('expected a number');
      return context.constant(node, node[2]);
    case 'string':
      return context.constant(node, listOf(listIn(node[2])));
    case 'nil':
      return context.constant(node, NIL);
    case 'var':
      return { kind: 'variable', name: nameIn(node[2]), at };
    case 'cons': {
      const { heads, tail } = splitList(node);
      const [elements, end] = [heads.map(expression), expression(tail)];
      const terms = constantsOf(elements);
      return terms !== undefined && end.kind === 'constant'
        ? context.constant(node, listOf(terms, end.term))
        : { kind: 'list', elements, tail: end, at };
    }
    case 'tuple':
      return tupleOf(context, node, listIn(node[2]));
    case 'map': {
      const fields = listIn(node[node.length - 1]).map(tupleIn);
      return {
        kind: 'map',
        base: node.length === 4 ? expression(node[2]) : undefined,
        fields: fields.map((field) => ({
          mustExist: tagOf(field) === 'map_field_exact',
          key: expression(field[2]),
          value: expression(field[3]),
        })),
        at,
      };
    }
    case 'bin':
      return { kind: 'bits', segments: lowerSegments(context, node, expression, expression), at };
    case 'record':
      return lowerNativeRecord(context, node) ?? (node.length === 4 ? newRecord : recordUpdate)(context, node);
    // This one is ours. The compiler puts the default of a field where the record is made.
    case 'default':
      return context.placedAt(node, () => expression(node[2]));
    case 'record_index':
      return context.constant(node, recordIndex(context, node));
    case 'record_field': {
      const native = lowerNativeRecord(context, node);
      if (native !== undefined) return native;
      const record = context.record(node[3]);
      return {
        kind: 'recordField',
        record,
        subject: expression(node[2]),
        index: context.fieldIndex(record, atomIn(tupleIn(node[4])[2])),
        at,
      };
    }
    case 'op':
      return lowerOperator(context, node);
    case 'call':
      return lowerCall(context, node);
    case 'fun':
      return lowerFun(context, node);
    case 'named_fun':
      return context.fun(node, nameIn(node[2]), lowerClauses(context, node[3]));
    case 'match':
    case 'maybe_match':
      return {
        kind: tag === 'match' ? 'match' : 'maybeMatch',
        value: expression(node[3]),
        pattern: lowerPattern(context, node[2]),
        at,
      };
    case 'lc':
    case 'bc':
    case 'mc': {
      // From OTP 29 there may be several templates.
      const forms = tagOf(node[2]) === undefined ? listIn(node[2]) : [node[2]];
      const templates = forms.map((form) =>
        tag === 'mc' ? tupleOf(context, node, tupleIn(form).slice(2)) : expression(form),
      );
      const qualifiers = listIn(node[3]).map((qualifier) => lowerQualifier(context, tupleIn(qualifier)));
      return {
        kind: 'comprehension',
        result: tag === 'lc' ? 'list' : tag === 'bc' ? 'bits' : 'map',
        templates,
        qualifiers,
        at,
      };
    }
    default:
      return lowerControl(context, node);
  }
}

function lowerControl(context: Context, node: Tuple): Expression {
  const body = (forms: Term): Body => lowerBody(context, forms);
  const clauses = (forms: Term): Clause[] => lowerClauses(context, forms);
  const at = context.at(node);
  switch (tagOf(node)) {
    case 'block':
      return { kind: 'block', body: body(node[2]), at };
    case 'case':
      return { kind: 'case', subject: lowerExpression(context, node[2]), clauses: clauses(node[3]), at };
    case 'if':
      return { kind: 'if', clauses: clauses(node[2]), at };
    case 'receive': {
      const after = node.length === 5 ? { timeout: lowerExpression(context, node[3]), body: body(node[4]) } : undefined;
      return { kind: 'receive', clauses: clauses(node[2]), after, at };
    }
    case 'catch':
      return { kind: 'catch', expression: lowerExpression(context, node[2]), at };
    case 'try':
      return {
        kind: 'try',
        body: body(node[2]),
        clauses: clauses(node[3]),
        handlers: clauses(node[4]).map(asHandler),
        after: body(node[5]),
        at,
      };
    case 'maybe':
      return {
        kind: 'maybe',
        body: body(node[2]),
        otherwise: node.length === 4 ? clauses(tupleIn(node[3])[2]) : undefined,
        at,
      };
    default:
      throw new MalformedForm(`an expression of the kind ${tagOf(node)} cannot be debugged`);
  }
}

function asHandler(clause: Clause): Clause {
  const [exception] = clause.patterns;
  if (exception?.kind !== 'tuple' || exception.elements.length !== 3)
    throw new MalformedForm('expected a class, a reason and a stacktrace');
  return { ...clause, patterns: exception.elements };
}

function tupleOf(context: Context, node: Tuple, forms: readonly Term[]): Expression {
  const elements = forms.map((form) => lowerExpression(context, form));
  const terms = constantsOf(elements);
  return terms === undefined ? { kind: 'tuple', elements, at: context.at(node) } : context.constant(node, terms);
}

const newRecord = (context: Context, node: Tuple): Expression =>
  tupleOf(
    context,
    node,
    recordAsTuple(context, node, (index, { defaults }) => [
      atom('default'),
      node[1],
      defaults[index] ?? [atom('atom'), node[1], UNDEFINED],
    ]),
  );

function recordUpdate(context: Context, node: Tuple): Expression {
  const record = context.record(node[3]);
  const updates = new Map(
    [...namedFields(context, record, node[4])].map(([index, form]) => [index, lowerExpression(context, form)]),
  );
  return {
    kind: 'recordUpdate',
    record,
    subject: lowerExpression(context, node[2]),
    updates,
    at: context.at(tupleIn(node[2])),
  };
}

function lowerQualifier(context: Context, node: Tuple): Qualifier {
  const forms = tagOf(node) === 'zip' ? listIn(node[2]).map(tupleIn) : [node];
  if (!tagOf(forms[0])?.includes('generate')) return { kind: 'filter', test: lowerExpression(context, node) };
  return { kind: 'generators', generators: forms.map((form) => lowerGenerator(context, form)) };
}

function lowerGenerator(context: Context, node: Tuple): Generator {
  const tag = nameIn(node[0]);
  const source = tag.startsWith('b_') ? 'bits' : tag.startsWith('m_') ? 'map' : 'list';
  const pattern = source === 'map' ? [atom('tuple'), node[1], listOf(tupleIn(node[2]).slice(2))] : node[2];
  return {
    source,
    isStrict: tag.endsWith('_strict'),
    pattern: lowerPattern(context, pattern),
    input: lowerExpression(context, node[3]),
    at: context.at(node),
  };
}
