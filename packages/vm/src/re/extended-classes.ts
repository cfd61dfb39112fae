// Perl's `(?[...])`, which combines classes with set operators.
import { type CharacterTest, casesOf, negation } from './character-set.ts';
import { POSIX_ITEM, parseClassMembers, parseMember } from './classes.ts';
import { setOf } from './escapes.ts';
import type { Scanner } from './scanner.ts';
import type { Expression } from './syntax.ts';

const DEEPEST = 15;

const OPERATORS: Record<string, (isInLeft: boolean, isInRight: boolean) => boolean> = {
  '&': (left, right) => left && right,
  '+': (left, right) => left || right,
  '|': (left, right) => left || right,
  '-': (left, right) => left && !right,
  '^': (left, right) => left !== right,
};

/** Starts after `(?[`. */
export function parseExtendedClass(scanner: Scanner): Expression {
  const outer = scanner.options;
  scanner.options = { ...outer, extendedClasses: true };
  if (scanner.take(/[ \t]*\]/y)) throw scanner.error('emptyExtendedClass');
  const test = parseUnion(scanner, 0);
  if (scanner.accept(')')) throw scanner.error('unopenedGroup');
  if (!scanner.accept(']')) throw scanner.error('unclosedClass');
  if (!scanner.accept(')')) throw scanner.error('unclosedExtendedClass');
  scanner.options = outer;
  return setOf(test);
}

const parseUnion = (scanner: Scanner, depth: number): CharacterTest =>
  parseChain(scanner, /[-+|^]/y, () => parseChain(scanner, /&/y, () => parseOperand(scanner, depth)));

/** Operators of one precedence, from the left. */
function parseChain(scanner: Scanner, operators: RegExp, parseNext: () => CharacterTest): CharacterTest {
  const first = parseNext();
  const rest: [(typeof OPERATORS)[string], CharacterTest][] = [];
  for (let found = scanner.take(operators); found !== undefined; found = scanner.take(operators))
    rest.push([OPERATORS[found[0]], parseNext()]);
  return (code) => rest.reduce((isIn, [combine, operand]) => combine(isIn, operand(code)), first(code));
}

function parseOperand(scanner: Scanner, depth: number): CharacterTest {
  const isNegated = (scanner.take(/[ \t!]*/y) as RegExpExecArray)[0].split('!').length % 2 === 0;
  const test = parsePrimary(scanner, depth);
  scanner.take(/[ \t]*/y);
  if (!scanner.atEnd && !scanner.lookAt(/[-+|^&)\]]/y)) {
    if (!scanner.take(/[[(]/y)) parsePrimary(scanner, depth);
    throw scanner.error('operatorMissing');
  }
  return isNegated ? negation(test) : test;
}

function parsePrimary(scanner: Scanner, depth: number): CharacterTest {
  if (scanner.atEnd) throw scanner.error('unclosedClass');
  if (scanner.accept('(')) {
    if (depth >= DEEPEST) throw scanner.error('nestedTooDeeply');
    const test = parseUnion(scanner, depth + 1);
    if (!scanner.accept(')')) throw scanner.error('unclosedGroup');
    return test;
  }
  if (scanner.peek() === '[' && !scanner.lookAt(POSIX_ITEM)) return parseClassMembers(scanner);
  if (scanner.take(/[)\]]/y)) throw scanner.error('operandMissing');
  if (scanner.take(/[-+|^&]/y)) throw scanner.error('unexpectedOperator');
  const isBare = !scanner.lookAt(/[[\\]/y);
  const member = parseMember(scanner);
  if (isBare) throw scanner.error('bareInExtendedClass');
  if (typeof member !== 'number') return member;
  const cases = scanner.options.caseless ? casesOf(member, scanner.options) : [member];
  return (code) => cases.includes(code);
}
