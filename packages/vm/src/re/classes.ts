// Character classes in square brackets.
import { type CharacterTest, casesOf, characterType, negation } from './character-set.ts';
import { parseCharacterEscape, parseTypeEscape, setOf } from './escapes.ts';
import type { Scanner } from './scanner.ts';
import { Anchor, type Expression, sequence } from './syntax.ts';

export const POSIX_ITEM = /\[([:.=])((?:\\[\]\\]|(?!\[\1)[^\]])*?)\1\]/y;

/** Starts at the opening bracket. */
export function parseClass(scanner: Scanner): Expression {
  const wordEdge = scanner.take(/\[\[:([<>]):\]\]/y);
  if (wordEdge !== undefined) return edgeOfWord(scanner, wordEdge[1] === '>');
  const stray = scanner.lookAt(POSIX_ITEM);
  if (stray !== undefined) {
    const offset = scanner.at + (scanner.isPcre2 ? stray[0].length : 0);
    throw scanner.error(stray[1] === ':' ? 'posixOutsideClass' : 'collatingElement', offset);
  }
  return setOf(parseClassMembers(scanner));
}

export function parseClassMembers(scanner: Scanner): CharacterTest {
  scanner.at++;
  skipIgnored(scanner);
  const isNegated = !scanner.isQuoting && scanner.accept('^');
  const ranges: [low: number, high: number][] = [];
  const types: CharacterTest[] = [];
  // A closing bracket in the first place is a member.
  do {
    const member = parseMember(scanner);
    const isRange = startsRange(scanner);
    if (typeof member === 'number') ranges.push([member, isRange ? parseRangeEnd(scanner, member) : member]);
    else if (isRange && scanner.isPcre2) throw scanner.error('invalidRange');
    else {
      types.push(member);
      if (isRange) ranges.push([0x2d, 0x2d]);
    }
    skipIgnored(scanner);
  } while (scanner.isQuoting || !scanner.accept(']'));

  const { options } = scanner;
  const isListed = (code: number) => ranges.some(([low, high]) => code >= low && code <= high);
  const isMember = (code: number) =>
    (options.caseless ? casesOf(code, options).some(isListed) : isListed(code)) || types.some((type) => type(code));
  return isNegated ? negation(isMember) : isMember;
}

function skipIgnored(scanner: Scanner): void {
  while (scanner.skipQuoteMark() || (scanner.options.extendedClasses && !scanner.isQuoting && scanner.take(/[ \t]/y)));
}

function startsRange(scanner: Scanner): boolean {
  skipIgnored(scanner);
  return !scanner.isQuoting && scanner.take(/-(?!(\\Q\\E|\\E)*(\]|$))/y) !== undefined;
}

function parseRangeEnd(scanner: Scanner, low: number): number {
  const high = parseMember(scanner);
  if (typeof high !== 'number') throw scanner.errorAtLast('invalidRange');
  if (high < low) throw scanner.errorAtLast('rangeOrder');
  return high;
}

export function parseMember(scanner: Scanner): number | CharacterTest {
  skipIgnored(scanner);
  if (scanner.atEnd) throw scanner.error('unclosedClass');
  if (scanner.isQuoting) return scanner.takeCharacter();
  if (scanner.lookAt(POSIX_ITEM)) return parsePosixClass(scanner);
  if (!scanner.accept('\\')) return scanner.takeCharacter();
  if (scanner.take(/N(?!\{U\+)/y)) throw scanner.errorAtLast('notNewlineInClass');
  if (scanner.isPcre2 && scanner.take(/[ABCGKRXZz]/y)) throw scanner.error('escapeInClass');
  if (scanner.lookAt(/[gk]/y)) return scanner.takeCharacter();
  return parseTypeEscape(scanner) ?? parseCharacterEscape(scanner);
}

function parsePosixClass(scanner: Scanner): CharacterTest {
  const start = scanner.at;
  const [, mark, text] = scanner.take(POSIX_ITEM) as RegExpExecArray;
  if (mark !== ':') throw scanner.error('collatingElement', scanner.isPcre2 ? scanner.at : start);
  const isNegated = text.startsWith('^');
  const name = isNegated ? text.slice(1) : text;
  const ignoresCase = scanner.options.caseless && (name === 'upper' || name === 'lower');
  const type = characterType(ignoresCase ? 'alpha' : name, scanner.options, name.endsWith('digit') ? 'T' : 'P');
  if (type === undefined)
    throw scanner.error('unknownPosixClass', scanner.at - (scanner.isPcre2 ? 0 : name.length + 2));
  return isNegated ? negation(type) : type;
}

/** `[[:<:]]` and `[[:>:]]`. */
function edgeOfWord(scanner: Scanner, behind: boolean): Expression {
  const branches = [setOf(characterType('word', scanner.options) as CharacterTest)];
  return sequence([
    { kind: 'anchor', anchor: Anchor.WordBoundary },
    { kind: 'assertion', negated: false, behind, branches, offset: scanner.at },
  ]);
}
