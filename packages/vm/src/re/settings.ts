// The parts of a pattern that set options: `(*UTF8)` and its kin at the start, and `(?i)` anywhere.
import { UnsupportedSyntax } from './errors.ts';
import type { Scanner } from './scanner.ts';
import type { CompileOptions, Limits } from './syntax.ts';

export const DEFAULT_LIMIT = 10_000_000;

const LEADING_SETTINGS = new Map<string, Partial<CompileOptions>>([
  ['UTF', { unicode: true }],
  ['UTF8', { unicode: true }],
  ['UCP', { ucp: true }],
  ['NO_START_OPT', { no_start_optimize: true }],
  ['CR', { newline: 'cr' }],
  ['LF', { newline: 'lf' }],
  ['CRLF', { newline: 'crlf' }],
  ['ANYCRLF', { newline: 'anycrlf' }],
  ['ANY', { newline: 'any' }],
  ['BSR_ANYCRLF', { bsr_anycrlf: true }],
  ['BSR_UNICODE', { bsr_anycrlf: false }],
  // These turn off optimizations that change no result.
  ['NO_AUTO_POSSESS', {}],
  ['NO_DOTSTAR_ANCHOR', {}],
  ['NO_JIT', {}],
]);

const UNSUPPORTED_SETTING = /\(\*(NUL|NOTEMPTY|NOTEMPTY_ATSTART|LIMIT_HEAP|CASELESS_RESTRICT|TURKISH_CASING)[=)]/y;

export function parseLeadingSettings(scanner: Scanner): Limits {
  const limits: Limits = { matchLimit: DEFAULT_LIMIT, recursionLimit: DEFAULT_LIMIT };
  for (;;) {
    const limit = scanner.take(/\(\*LIMIT_(MATCH|RECURSION|DEPTH)=(\d+)\)/y);
    if (limit !== undefined) {
      const name = limit[1] === 'MATCH' ? 'matchLimit' : 'recursionLimit';
      limits[name] = Math.min(limits[name], Number(limit[2]));
      continue;
    }
    const unsupported = scanner.isPcre2 ? scanner.lookAt(UNSUPPORTED_SETTING) : undefined;
    if (unsupported !== undefined) throw new UnsupportedSyntax(`(*${unsupported[1]})`);
    const name = scanner.lookAt(/\(\*(\w+)\)/y)?.[1] ?? '';
    const setting = LEADING_SETTINGS.get(name);
    if (setting === undefined) break;
    scanner.at += name.length + 3;
    scanner.options = { ...scanner.options, ...setting };
  }
  const { unicode, never_utf } = scanner.options;
  if (unicode && never_utf) throw scanner.error('utfDisabled', scanner.isPcre2 ? scanner.at : 0);
  return limits;
}

const OPTION_LETTERS = {
  i: 'caseless',
  m: 'multiline',
  n: 'no_auto_capture',
  s: 'dotall',
  x: 'extended',
  xx: 'extendedClasses',
  J: 'dupnames',
  U: 'ungreedy',
} as const;

/** The options after letters such as `i-sx`. Stops before the colon or parenthesis that must follow. */
export function parseOptionLetters(scanner: Scanner): CompileOptions {
  const options = { ...scanner.options };
  if (scanner.isPcre2 && scanner.accept('^')) {
    for (const letter of ['i', 'm', 'n', 's', 'x', 'xx'] as const) options[OPTION_LETTERS[letter]] = false;
  }
  let value = true;
  while (!scanner.lookAt(/[:)]/y)) {
    if (scanner.isPcre2 && scanner.atEnd) throw scanner.error('unclosedGroup');
    if (scanner.isPcre2 && scanner.lookAt(/[ar]/y)) throw new UnsupportedSyntax(`the option (?${scanner.peek()})`);
    const letter = scanner.take(scanner.isPcre2 ? /xx|[imnsxJU-]/y : /[imsxJUX-]/y)?.[0];
    if (letter === undefined) throw scanner.errorAtNext('unknownOption');
    if (letter === 'X') throw new UnsupportedSyntax('the option (?X)');
    if (letter === '-') value = false;
    else {
      if (letter[0] === 'x') Object.assign(options, { extended: value, extendedClasses: false });
      options[OPTION_LETTERS[letter as keyof typeof OPTION_LETTERS]] = value;
    }
  }
  return options;
}
