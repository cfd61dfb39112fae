// The parts of a pattern that set options: `(*UTF8)` and its kin at the start, and `(?i)` anywhere.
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

const PCRE2_SETTINGS = new Map<string, Partial<CompileOptions>>([
  ['NUL', { newline: 'nul' }],
  ['NOTEMPTY', { notempty: true }],
  ['NOTEMPTY_ATSTART', { notempty_atstart: true }],
  ['CASELESS_RESTRICT', { restrictsCases: true }],
  ['TURKISH_CASING', { turkishCases: true }],
]);

export function parseLeadingSettings(scanner: Scanner): Limits {
  const limits: Limits = { matchLimit: DEFAULT_LIMIT, recursionLimit: DEFAULT_LIMIT };
  for (;;) {
    const limit = scanner.take(/\(\*LIMIT_(MATCH|RECURSION|DEPTH)=(\d+)\)/y);
    if (limit !== undefined) {
      const name = limit[1] === 'MATCH' ? 'matchLimit' : 'recursionLimit';
      limits[name] = Math.min(limits[name], Number(limit[2]));
      continue;
    }
    // Our matcher's memory has a limit of its own.
    if (scanner.isPcre2 && scanner.take(/\(\*LIMIT_HEAP=\d+\)/y)) continue;
    const name = scanner.lookAt(/\(\*(\w+)\)/y)?.[1] ?? '';
    const setting = LEADING_SETTINGS.get(name) ?? (scanner.isPcre2 ? PCRE2_SETTINGS.get(name) : undefined);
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
  r: 'restrictsCases',
  s: 'dotall',
  x: 'extended',
  xx: 'extendedClasses',
  J: 'dupnames',
  U: 'ungreedy',
  X: 'strictEscapes',
} as const;

/** The options after letters such as `i-sx`. Stops before the colon or parenthesis that must follow. */
export function parseOptionLetters(scanner: Scanner): CompileOptions {
  const options = { ...scanner.options };
  if (scanner.isPcre2 && scanner.accept('^')) {
    for (const letter of ['i', 'm', 'n', 'r', 's', 'x', 'xx'] as const) options[OPTION_LETTERS[letter]] = false;
  }
  let value = true;
  while (!scanner.lookAt(/[:)]/y)) {
    if (scanner.isPcre2 && scanner.atEnd) throw scanner.error('unclosedGroup');
    const ascii = scanner.isPcre2 ? scanner.take(/a([DPSTW]?)/y)?.[1] : undefined;
    if (ascii !== undefined) {
      const letters = ascii === '' ? 'DPSTW' : ascii.replace('P', 'PT');
      const others = [...(options.asciiTypes ?? '')].filter((letter) => !letters.includes(letter)).join('');
      options.asciiTypes = value ? others + letters : others;
      continue;
    }
    const letter = scanner.take(scanner.isPcre2 ? /xx|[imnrsxJU-]/y : /[imsxJUX-]/y)?.[0];
    if (letter === undefined) throw scanner.errorAtNext('unknownOption');
    if (letter === '-') value = false;
    else {
      if (letter[0] === 'x') Object.assign(options, { extended: value, extendedClasses: false });
      options[OPTION_LETTERS[letter as keyof typeof OPTION_LETTERS]] = value;
    }
  }
  return options;
}
