import { atom, Float, integerToFloat, isInteger, NIL, type Term, type Tuple } from '@beamscope/term';
import type { SegmentType } from '@beamscope/vm/extension';
import type { Context } from './context.ts';
import { listIn, MalformedForm, nameIn, tagOf, tupleIn } from './forms.ts';
import { lowerSegments } from './lower-bits.ts';
import { lowerExpression, splitList } from './lower-expression.ts';
import { lowerFields, nativeRecordNamed } from './lower-native-records.ts';
import { recordAsTuple } from './lower-records.ts';
import { isGuardExpression, type Pattern } from './tree.ts';

export const lowerPattern = (context: Context, form: Term): Pattern =>
  context.nested(() => lower(context, tupleIn(form)));

function lower(context: Context, node: Tuple): Pattern {
  const pattern = (form: Term): Pattern => lowerPattern(context, form);
  switch (tagOf(node)) {
    case 'var':
      return nameIn(node[2]) === '_' ? { kind: 'anything' } : { kind: 'variable', name: nameIn(node[2]) };
    case 'match':
      return { kind: 'both', left: pattern(node[2]), right: pattern(node[3]) };
    case 'cons': {
      const { heads, tail } = splitList(node);
      return { kind: 'list', elements: heads.map(pattern), tail: pattern(tail) };
    }
    case 'tuple':
      return { kind: 'tuple', elements: listIn(node[2]).map(pattern) };
    case 'record': {
      const record = nativeRecordNamed(context, node[2]);
      if (record !== undefined) return { kind: 'nativeRecord', record, fields: lowerFields(node[3], pattern) };
      return {
        kind: 'tuple',
        elements: recordAsTuple(context, node, () => [atom('var'), node[1], atom('_')]).map(pattern),
      };
    }
    case 'map':
      return {
        kind: 'map',
        fields: listIn(node[2])
          .map(tupleIn)
          .map(([, , key, value]) => [lowerExpression(context, key), pattern(value)]),
      };
    case 'bin':
      return {
        kind: 'bits',
        segments: lowerSegments(
          context,
          node,
          (content, type) => forSegment(pattern(content), type),
          (size) => lowerExpression(context, size),
        ),
      };
    default:
      return tagOf(node) === 'op' && node[2] === atom('++')
        ? withPrefix(context, tupleIn(node[3]), pattern(node[4]))
        : literal(context, node);
  }
}

function literal(context: Context, node: Tuple): Pattern {
  const expression = lowerExpression(context, node);
  if (!isGuardExpression(expression)) throw new MalformedForm('illegal pattern');
  return { kind: 'equal', expression };
}

/** `"prefix" ++ Rest`. */
function withPrefix(context: Context, prefix: Tuple, tail: Pattern): Pattern {
  const { heads, tail: end } = splitList(prefix);
  const characters = listIn(tagOf(end) === 'string' ? tupleIn(end)[2] : NIL).map((code) => [
    atom('integer'),
    prefix[1],
    code,
  ]);
  return { kind: 'list', elements: [...heads, ...characters].map((element) => lowerPattern(context, element)), tail };
}

/** An integer literal in a float segment matches that float. */
function forSegment(pattern: Pattern, type: SegmentType): Pattern {
  if (
    type !== 'float' ||
    pattern.kind !== 'equal' ||
    pattern.expression.kind !== 'constant' ||
    !isInteger(pattern.expression.term)
  )
    return pattern;
  return {
    kind: 'equal',
    expression: { ...pattern.expression, term: new Float(integerToFloat(pattern.expression.term)) },
  };
}

/** The variables that a pattern binds or compares with, leaving out those in sizes and map keys. */
export function variablesOf(pattern: Pattern): string[] {
  switch (pattern.kind) {
    case 'anything':
    case 'equal':
      return [];
    case 'variable':
      return [pattern.name];
    case 'list':
      return [...pattern.elements, pattern.tail].flatMap(variablesOf);
    case 'tuple':
      return pattern.elements.flatMap(variablesOf);
    case 'map':
    case 'nativeRecord':
      return pattern.fields.flatMap(([, value]) => variablesOf(value));
    case 'bits':
      return pattern.segments.flatMap(({ content }) => variablesOf(content));
    case 'both':
      return [pattern.left, pattern.right].flatMap(variablesOf);
  }
}
