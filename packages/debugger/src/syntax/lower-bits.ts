import { Atom, atom, type Term, type Tuple } from '@beamscope/term';
import type { SegmentType } from '@beamscope/vm/extension';
import type { Context } from './context.ts';
import { countIn, listIn, tagOf, tupleIn } from './forms.ts';
import type { BitSegment, Expression } from './tree.ts';

interface TypeDefaults {
  readonly type: SegmentType;
  readonly size?: number;
  readonly unit: number;
}

const INTEGER: TypeDefaults = { type: 'integer', size: 8, unit: 1 };

const TYPES = new Map<string, TypeDefaults>([
  ['integer', INTEGER],
  ['float', { type: 'float', size: 64, unit: 1 }],
  ['binary', { type: 'binary', unit: 8 }],
  ['bytes', { type: 'binary', unit: 8 }],
  ['bitstring', { type: 'binary', unit: 1 }],
  ['bits', { type: 'binary', unit: 1 }],
  ['utf8', { type: 'utf8', unit: 1 }],
  ['utf16', { type: 'utf16', unit: 1 }],
  ['utf32', { type: 'utf32', unit: 1 }],
]);

/** The segments of `<<...>>` with their defaults filled in, and one for each character of a string. */
export function lowerSegments<Content>(
  context: Context,
  node: Tuple,
  lowerContent: (content: Term, type: SegmentType) => Content,
  lowerSize: (size: Term) => Expression,
): BitSegment<Content>[] {
  return listIn(node[2]).flatMap((element, index) => {
    const [, annotation, content, size, specifiers] = tupleIn(element);
    const given = specifiers instanceof Atom ? [] : listIn(specifiers);
    const names = given.flatMap((specifier) => (specifier instanceof Atom ? [specifier.name] : []));
    const defaults = names.map((name) => TYPES.get(name)).find((found) => found !== undefined) ?? INTEGER;
    const unit = given.find((specifier) => tagOf(specifier) === 'unit');
    const shape = {
      type: defaults.type,
      size: !(size instanceof Atom)
        ? lowerSize(size)
        : defaults.size === undefined
          ? undefined
          : context.constant(node, defaults.size),
      unit: unit === undefined ? defaults.unit : countIn(tupleIn(unit)[1]),
      signed: names.includes('signed'),
      little: names.includes('little') || names.includes('native'),
      position: index + 1,
    };
    const contents =
      tagOf(content) === 'string'
        ? listIn(tupleIn(content)[2]).map((code) => [atom('integer'), annotation, code])
        : [content];
    return contents.map((each) => ({ ...shape, content: lowerContent(each, shape.type) }));
  });
}
