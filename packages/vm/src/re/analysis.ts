// What can be known of a pattern before it runs.
import { writeUtf8 } from '@beamscope/term';
import { PatternError } from './errors.ts';
import { Anchor, type Expression, type GroupReference, type ParsedPattern } from './syntax.ts';

/** The groups that a reference names. Throws if there is none. */
export function resolve({ group, offset }: GroupReference, pattern: ParsedPattern): readonly number[] {
  const groups = typeof group === 'string' ? pattern.names.get(group) : group < pattern.groups.length && [group];
  if (groups) return groups;
  const { dialect } = pattern.options;
  const pointsAtName = dialect === 'pcre2' && typeof group === 'string';
  throw new PatternError('noSuchGroup', dialect, pointsAtName ? offset - group.length : offset);
}

export type Length = readonly [min: number, max: number];

const UNLIMITED: Length = [0, Number.POSITIVE_INFINITY];
/** References may lead in circles, or fan out without end. */
const MAX_REFERENCES_FOLLOWED = 200;

const either = (lengths: Length[]): Length =>
  lengths.reduce(([min, max], other) => [Math.min(min, other[0]), Math.max(max, other[1])]);

/** How many characters an expression can match. */
export function lengthOf(root: Expression, pattern: ParsedPattern): Length {
  let followed = 0;
  function measure(expression: Expression): Length {
    switch (expression.kind) {
      case 'character':
      case 'set':
        return [1, 1];
      case 'anyByte':
      case 'grapheme':
        return [1, Number.POSITIVE_INFINITY];
      case 'sequence':
        return expression.items.map(measure).reduce(([min, max], other) => [min + other[0], max + other[1]], [0, 0]);
      case 'alternation':
        return either(expression.items.map(measure));
      case 'conditional':
        return expression.condition.kind === 'define' ? [0, 0] : either([expression.yes, expression.no].map(measure));
      case 'capture':
      case 'atomic':
      case 'scriptRun':
        return measure(expression.body);
      case 'repeat': {
        const [min, max] = measure(expression.body);
        return [min * expression.min, max === 0 || expression.max === 0 ? 0 : max * expression.max];
      }
      case 'backreference':
      case 'call': {
        const [group] = resolve(expression.reference, pattern);
        const isMeasurable = expression.kind === 'call' || pattern.options.dialect === 'pcre2';
        return isMeasurable && ++followed <= MAX_REFERENCES_FOLLOWED ? measure(pattern.groups[group]) : UNLIMITED;
      }
      default:
        return [0, 0];
    }
  }
  return measure(root);
}

/** A call of a group that its own text can reach before it has taken a character, which PCRE 8 refuses. */
export function findEndlessCall(pattern: ParsedPattern): GroupReference | undefined {
  function find(expression: Expression, group: number): GroupReference | undefined {
    const among = (items: readonly Expression[]) => items.map((item) => find(item, group)).find(Boolean);
    switch (expression.kind) {
      case 'call':
        return resolve(expression.reference, pattern)[0] === group ? expression.reference : undefined;
      case 'sequence': {
        const firstSolid = expression.items.findIndex((item) => lengthOf(item, pattern)[0] > 0);
        return among(firstSolid < 0 ? expression.items : expression.items.slice(0, firstSolid + 1));
      }
      case 'alternation':
        return among(expression.items);
      case 'assertion':
        return among(expression.branches);
      case 'capture':
      case 'atomic':
      case 'scriptRun':
      case 'repeat':
        return find(expression.body, group);
      default:
        return undefined;
    }
  }
  return pattern.groups.map(find).find(Boolean);
}

export function bytesOfCharacter(code: number, unicode: boolean | undefined): Uint8Array {
  if (!unicode) return Uint8Array.of(code);
  const bytes = new Uint8Array(4);
  return bytes.subarray(0, writeUtf8(bytes, 0, code));
}

/** A table of the bytes that a match can begin with; `undefined` if it can be empty or nothing is known. */
export function firstBytesOf(pattern: ParsedPattern): Uint8Array | undefined {
  const { unicode } = pattern.options;
  const table = new Uint8Array(256);
  let isKnown = true;
  /** Tells whether the expression can match without taking a character. */
  function add(expression: Expression): boolean {
    switch (expression.kind) {
      case 'character':
        table[bytesOfCharacter(expression.code, unicode)[0]] = 1;
        return false;
      case 'set':
        for (let byte = 0; byte < 256; byte++) table[byte] |= unicode && byte >= 0x80 ? 1 : expression.set.table[byte];
        return false;
      case 'sequence':
        return expression.items.every(add);
      case 'alternation':
        return expression.items.map(add).includes(true);
      case 'capture':
      case 'atomic':
      case 'scriptRun':
        return add(expression.body);
      case 'repeat':
        return add(expression.body) || expression.min === 0;
      case 'anchor':
      case 'assertion':
      case 'resetStart':
        return true;
      case 'verb':
        isKnown &&= expression.verb !== 'ACCEPT';
        return true;
      default:
        isKnown = false;
        return false;
    }
  }
  return !add(pattern.groups[0]) && isKnown ? table : undefined;
}

/** An ASCII character that every match holds, or -1. */
export function requiredByteOf(expression: Expression): number {
  switch (expression.kind) {
    case 'character':
      return expression.code < 0x80 ? expression.code : -1;
    case 'sequence':
      return expression.items.map(requiredByteOf).findLast((byte) => byte >= 0) ?? -1;
    case 'capture':
    case 'atomic':
    case 'scriptRun':
      return requiredByteOf(expression.body);
    case 'repeat':
      return expression.min > 0 ? requiredByteOf(expression.body) : -1;
    default:
      return -1;
  }
}

const STARTS = [Anchor.SubjectStart, Anchor.Circumflex, Anchor.StartOffset];

/** Whether a match can only begin where the search does. */
export function isAnchored(expression: Expression): boolean {
  switch (expression.kind) {
    case 'anchor':
      return STARTS.includes(expression.anchor);
    case 'sequence':
      return expression.items.length > 0 && isAnchored(expression.items[0]);
    case 'alternation':
      return expression.items.every(isAnchored);
    case 'capture':
    case 'atomic':
    case 'scriptRun':
      return isAnchored(expression.body);
    default:
      return false;
  }
}
