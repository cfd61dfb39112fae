import { encodeUtf8 } from '@beamscope/term';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzing } from '../../term/test/arbitraries.ts';
import { compilePattern } from '../src/re/compiler.ts';
import { PatternError, UnsupportedSyntax } from '../src/re/errors.ts';
import { Matcher } from '../src/re/matcher.ts';
import { COMPILE_FLAGS, NEWLINES } from '../src/re/syntax.ts';

const compile = (text, options = {}) =>
  compilePattern(encodeUtf8(text), { dialect: 'pcre2', newline: 'lf', ...options });

const search = (program, text, matchLimit = 10_000_000) =>
  new Matcher(program, encodeUtf8(text), { offset: 0, matchLimit, recursionLimit: matchLimit }).search();

const SYNTAX =
  String.raw`a a b é . ^ $ | | ( ( ( ) ) ) ) * + ? {2} {0,2} {0} [ ] [^ - [:word:] \ \1 \g-1 \k<n> \b \K \C \X \R \Q \E
  \pL \x{ } (?: (?> (?= (?! (?<= (?<! (?| (?<n> (?(1) (?(R) (?(?=a) (?R) (?1) (?&n) (?i) (?x) # (*ACCEPT) (*THEN) (*SKIP)
  (*COMMIT) (*:m) (*SKIP:m) (*PRUNE) (?* (?<* (*sr: (*asr: (?[ ]) [a] & ! (?aW) (?r) (?C{ (?(VERSION=1) (*NOTEMPTY)`.split(
    /\s+/,
  );

test('any pattern is refused with a reason, or runs to an end inside its subject', { timeout: 0 }, () => {
  const patterns = fc.array(fc.constantFrom(...SYNTAX), { maxLength: 9 }).map((parts) => {
    const text = parts.join('');
    return text + ')'.repeat(Math.max(text.split('(').length - text.split(')').length, 0));
  });
  const options = fc
    .tuple(
      fc.subarray([...COMPILE_FLAGS], { maxLength: 3 }),
      fc.constantFrom(...NEWLINES),
      fc.constantFrom('pcre', 'pcre2'),
    )
    .map(([flags, newline, dialect]) => ({
      ...Object.fromEntries(flags.map((flag) => [flag, true])),
      newline,
      dialect,
    }));
  const subjects = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '\r', '\n'), maxLength: 6 });
  fc.assert(
    fc.property(patterns, options, subjects, (pattern, chosen, subject) => {
      const program = compile(pattern, chosen);
      if (program instanceof PatternError) return program.offset >= 0 && program.offset <= encodeUtf8(pattern).length;
      if (program instanceof UnsupportedSyntax) return true;
      const outcome = search(program, subject, 10_000);
      if (typeof outcome === 'string') return true;
      const captures = outcome.slice(0, 2 * program.pattern.groups.length);
      return captures.every((position) => position >= -1 && position <= encodeUtf8(subject).length);
    }),
    fuzzing(20_000),
  );
});

test('neither repeats nor recursion use the JavaScript stack', () => {
  expect(search(compile('^(?:a|b)*$'), 'ab'.repeat(500_000)).slice(0, 2)).toEqual([0, 1_000_000]);
  expect(search(compile('<(?R)?>'), '<'.repeat(50_000) + '>'.repeat(50_000)).slice(0, 2)).toEqual([0, 100_000]);
});

test('a pattern that would take for ever meets the match limit', () => {
  expect(search(compile('(a+)+$'), `${'a'.repeat(60)}b`, 100_000)).toBe('match_limit');
});

test.each([
  ['('.repeat(100_000), 'parentheses are too deeply nested'],
  ['(((a){1000}){1000}){1000}', 'regular expression is too large'],
  ['((((?:){60000}){60000}){60000})', 'regular expression is too large'],
])('an oversized pattern is refused (%#)', (pattern, message) => expect(compile(pattern).message).toBe(message));

test.each(['(a)(*scs:(1)a)', '(a(b))(?1(2))'])('%s is unsupported, not mistaken for something else', (pattern) =>
  expect(compile(pattern)).toBeInstanceOf(UnsupportedSyntax),
);
