import { damaged } from '@beamscope/beam';
import { atom, binaryOf } from '@beamscope/term';
import type { SegmentType } from '../bits/construction.ts';
import { emitConstruction, type Segment } from '../generate/bit-syntax.ts';
import { atomName, flags, stringBytes } from './bit-matching.ts';
import { failure, ignored, op, register, rows, unsigned, value } from './operands.ts';
import type { Translator } from './translator.ts';

const SEGMENT_TYPES = new Map<string, SegmentType>([
  ['integer', 'integer'],
  ['float', 'float'],
  ['binary', 'binary'],
  ['append', 'binary'],
  ['private_append', 'binary'],
  ['string', 'binary'],
  ['utf8', 'utf8'],
  ['utf16', 'utf16'],
  ['utf32', 'utf32'],
]);

const EMPTY_BINARY = binaryOf(new Uint8Array(0));

export const bitConstructionRules = {
  bs_create_bin: op(
    [failure, ignored, ignored, ignored, register, rows(atomName, unsigned, unsigned, flags, value, value)],
    (code, fail, _words, _live, _unit, target, specifications) => {
      const segments = specifications.map(([name, position, unit, { little }, given, size]): Segment => {
        const type = SEGMENT_TYPES.get(name);
        if (type === undefined) throw damaged('a segment has an unknown type');
        const isSized = !type.startsWith('utf') && !(type === 'binary' && size.constant === atom('all'));
        // A string is an offset into the string table, with a size in bytes.
        const value =
          name === 'string'
            ? code.constant(binaryOf(stringBytes(code, Number(given.constant), Number(size.constant) * 8)))
            : given;
        return { type, position, unit: name === 'string' ? 8 : unit, little, isSized, value, size };
      });
      const isAppend = segments.length > 0 && specifications[0][0].endsWith('append') && !segments[0].isSized;
      emitConstruction(code, segments, isAppend, target, fail);
      // ERTS grows a private binary in place, and OTP 29's zip comprehensions go on using the source register.
      const grown = specifications[0]?.[0] === 'private_append' ? segments[0].value : undefined;
      if (grown && grown.constant === undefined && grown.code !== target) code.emit`${grown.code} = ${target};`;
    },
  ),
  bs_init_writable: (code: Translator) => code.emit`${code.x(0)} = ${EMPTY_BINARY};`,
};
