// What follows a backslash. Each function starts just after it.
import {
  among,
  CharacterSet,
  type CharacterTest,
  casesOf,
  characterType,
  isHorizontalSpace,
  isVerticalSpace,
  negation,
  unicodeProperty,
} from './character-set.ts';
import type { Scanner } from './scanner.ts';
import { Anchor, alternation, type CompileOptions, type Expression, type Newline, sequence } from './syntax.ts';

export const setOf = (test: CharacterTest): Expression => ({ kind: 'set', set: new CharacterSet(test) });

export function literal(code: number, options: CompileOptions): Expression {
  const cases = options.caseless ? casesOf(code, options) : [code];
  return cases.length > 1 ? setOf((other) => cases.includes(other)) : { kind: 'character', code };
}

const NEWLINE_CHARACTERS: Record<Exclude<Newline, 'crlf'>, CharacterTest> = {
  lf: (code) => code === 10,
  cr: (code) => code === 13,
  nul: (code) => code === 0,
  anycrlf: (code) => code === 10 || code === 13,
  any: isVerticalSpace,
};

export const ANY_CHARACTER = setOf(() => true);

export const notNewline = ({ newline }: CompileOptions): Expression =>
  newline === 'crlf'
    ? sequence([{ kind: 'anchor', anchor: Anchor.NotNewline }, ANY_CHARACTER])
    : setOf(negation(NEWLINE_CHARACTERS[newline]));

const TYPE_NAMES: Record<string, string> = { d: 'digit', s: 'space', w: 'word' };

/** An escape that stands for a type of character, such as `\d` or `\p{Lu}`. */
export function parseTypeEscape(scanner: Scanner): CharacterTest | undefined {
  const letter = scanner.take(/[dhpsvw]/iy)?.[0];
  if (letter === undefined) return undefined;
  const lower = letter.toLowerCase();
  let test = lower === 'h' ? isHorizontalSpace : isVerticalSpace;
  if (lower === 'p') test = parseProperty(scanner);
  else if (lower in TYPE_NAMES)
    test = characterType(TYPE_NAMES[lower], scanner.options, lower.toUpperCase()) as CharacterTest;
  return letter === lower ? test : negation(test);
}

function parseProperty(scanner: Scanner): CharacterTest {
  const found = scanner.take(/\{(\^?)([^}]*)\}|([^{])/sy);
  if (found === undefined) {
    scanner.take(/.*/sy);
    throw scanner.error('malformedProperty');
  }
  const name = found[2] ?? found[3];
  const isAnyCase = scanner.isPcre2 && scanner.options.caseless && /^L[lut]$/i.test(name);
  const test = isAnyCase ? among('\\p{LC}') : unicodeProperty(name, scanner.options.dialect);
  if (test === undefined) throw scanner.errorAtLast('unknownProperty');
  return found[1] ? negation(test) : test;
}

const CONTROL_CHARACTERS: Record<string, number> = { a: 7, b: 8, e: 27, f: 12, n: 10, r: 13, t: 9 };

function parseBracedCode(scanner: Scanner, base: 8 | 16): number {
  if (scanner.peek() === '}') throw scanner.error('digitsMissing');
  const code = Number.parseInt(scanner.take(base === 8 ? /[0-7]+/y : /[\da-f]+/iy)?.[0] ?? '0', base);
  if (code > (scanner.options.unicode ? 0x10ffff : 255)) throw scanner.error('codeTooLarge');
  if (scanner.peek() !== '}') throw scanner.errorAtNext(base === 8 ? 'notOctal' : 'notHex');
  if (code >= 0xd800 && code <= 0xdfff) throw scanner.error('surrogate');
  scanner.at++;
  return code;
}

/** An escape that stands for one character. */
export function parseCharacterEscape(scanner: Scanner): number {
  if (scanner.atEnd) throw scanner.error('backslashAtEnd');
  const control = scanner.take(/[abefnrt]/y);
  if (control !== undefined) return CONTROL_CHARACTERS[control[0]];
  const octal = scanner.take(/[0-7]{1,3}/y);
  if (octal !== undefined) {
    const code = Number.parseInt(octal[0], 8);
    if (code > 255 && !scanner.options.unicode) throw scanner.errorAtLast('octalTooLarge');
    return code;
  }
  if (scanner.accept('o{')) return parseBracedCode(scanner, 8);
  if (scanner.accept('o')) throw scanner.errorAtLast('octalBrace');
  if (scanner.accept('x{') || (scanner.isPcre2 && scanner.accept('N{U+'))) return parseBracedCode(scanner, 16);
  if (scanner.accept('x')) {
    const digits = scanner.take(/[\da-f]{1,2}/iy)?.[0];
    if (digits === undefined && scanner.isPcre2) throw scanner.error('digitsMissing');
    return Number.parseInt(digits ?? '0', 16);
  }
  if (scanner.accept('c')) {
    if (scanner.atEnd) throw scanner.error('controlAtEnd');
    const letter = scanner.take(scanner.isPcre2 ? /[ -~]/y : /[^\x80-\xff]/y);
    if (letter === undefined) throw scanner.errorAtNext('controlNotAscii');
    return letter[0].toUpperCase().charCodeAt(0) ^ 0x40;
  }
  if (scanner.take(scanner.isPcre2 ? /[FLlUu]/y : /[LlUu]/y)) throw scanner.errorAtLast('perlEscape');
  if ((scanner.isPcre2 || scanner.options.strictEscapes) && scanner.take(/[a-z]/iy))
    throw scanner.errorAtLast('unknownEscape');
  return scanner.takeCharacter();
}

const ANCHORS: Record<string, Anchor> = {
  A: Anchor.SubjectStart,
  z: Anchor.SubjectEnd,
  Z: Anchor.SubjectEndOrFinalNewline,
  G: Anchor.StartOffset,
  b: Anchor.WordBoundary,
  B: Anchor.NotWordBoundary,
};

export const NAME_TERMINATORS: Record<string, string> = { '<': '>', "'": "'", '{': '}' };

export const backreference = (scanner: Scanner, group: number | string): Expression => ({
  kind: 'backreference',
  reference: { group, offset: scanner.at - (typeof group === 'string' ? 1 : 0) },
  caseless: scanner.options.caseless === true,
});

export const call = (scanner: Scanner, group: number | string): Expression => ({
  kind: 'call',
  reference: { group, offset: scanner.at - 1 },
});

/** `\g` is a call with angle brackets or quotes, and otherwise a backreference. */
function parseG(scanner: Scanner): Expression {
  const called = scanner.take(/<([+-]?\d+)>|'([+-]?\d+)'/y);
  if (called !== undefined) return call(scanner, scanner.groupNumberOf(called[1] ?? called[2]));
  const numbered = scanner.take(scanner.isPcre2 ? /\{ *([+-]?\d+) *\}|([+-]?\d+)/y : /\{(-?\d+)\}|(-?\d+)/y);
  if (numbered !== undefined) {
    const group = scanner.groupNumberOf(numbered[1] ?? numbered[2]);
    if (group === 0) throw scanner.errorAtLast('zeroReference');
    return backreference(scanner, group);
  }
  const opener = scanner.take(/[<'{]/y)?.[0];
  if (opener === undefined) throw scanner.errorAtLast(scanner.isPcre2 ? 'malformedG' : 'zeroReference');
  return (opener === '{' ? backreference : call)(scanner, scanner.takeName(NAME_TERMINATORS[opener]));
}

/** Digits are a backreference where they can be, and otherwise an octal code. */
function parseNumberedBackreference(scanner: Scanner): Expression | undefined {
  const digits = scanner.lookAt(/[1-9]\d*/y)?.[0];
  if (digits === undefined) return undefined;
  const number = Number(digits);
  if (number >= 8 && number > scanner.groupCount && !(scanner.isPcre2 && digits[0] >= '8')) return undefined;
  scanner.at += digits.length;
  return backreference(scanner, number);
}

function lineBreak({ bsr_anycrlf }: CompileOptions): Expression {
  const crlf = sequence([13, 10].map((code) => ({ kind: 'character', code })));
  return { kind: 'atomic', body: alternation([crlf, setOf(NEWLINE_CHARACTERS[bsr_anycrlf ? 'anycrlf' : 'any'])]) };
}

/** Any escape outside a class. */
export function parseEscape(scanner: Scanner): Expression {
  const type = parseTypeEscape(scanner);
  if (type !== undefined) return setOf(type);
  const anchor = scanner.take(/[AzZGbB]/y);
  if (anchor !== undefined) return { kind: 'anchor', anchor: ANCHORS[anchor[0]] };
  if (scanner.accept('K')) return { kind: 'resetStart' };
  if (scanner.accept('C')) return scanner.options.unicode ? { kind: 'anyByte' } : ANY_CHARACTER;
  if (scanner.accept('X')) return { kind: 'grapheme' };
  if (scanner.accept('R')) return lineBreak(scanner.options);
  if (scanner.take(scanner.isPcre2 ? /N(?!\{U\+)/y : /N/y)) {
    if (scanner.lookAt(/\{(?!\d+(,\d*)?\})/y)) throw scanner.errorAtLast('perlEscape');
    return notNewline(scanner.options);
  }
  if (scanner.accept('g')) return parseG(scanner);
  if (scanner.accept('k')) {
    const opener = scanner.take(/[<'{]/y)?.[0];
    if (opener === undefined) throw scanner.errorAtLast('malformedK');
    return backreference(scanner, scanner.takeName(NAME_TERMINATORS[opener]));
  }
  return parseNumberedBackreference(scanner) ?? literal(parseCharacterEscape(scanner), scanner.options);
}
