// Characters, their types and their cases. Unicode properties come from the JavaScript engine's tables.
import type { CompileOptions, Dialect } from './syntax.ts';

export type CharacterTest = (code: number) => boolean;

export class CharacterSet {
  /** The answers for codes below 256. */
  readonly table = new Uint8Array(256);

  constructor(private readonly test: CharacterTest) {
    for (let code = 0; code < 256; code++) this.table[code] = test(code) ? 1 : 0;
  }

  has(code: number): boolean {
    return code < 256 ? this.table[code] === 1 : this.test(code);
  }
}

export const negation =
  (test: CharacterTest): CharacterTest =>
  (code) =>
    !test(code);

/** `members` is the inside of a JavaScript character class. It is compiled when first used. */
export function among(members: string): CharacterTest {
  let expression: RegExp | undefined;
  return (code) => {
    expression ??= new RegExp(`[${members}]`, 'u');
    return expression.test(String.fromCodePoint(code));
  };
}

const HORIZONTAL_SPACE = '\\t \\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000';
const VERTICAL_SPACE = '\\n-\\r\\x85\\u2028\\u2029';
const UNICODE_SPACE = `\\p{Z}${HORIZONTAL_SPACE}${VERTICAL_SPACE}`;
const GRAPHIC = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}';

export const isHorizontalSpace = among(HORIZONTAL_SPACE);
export const isVerticalSpace = among(VERTICAL_SPACE);

/** The members in ASCII, those that OTP's Latin-1 tables for PCRE 8 add, and all members with `ucp`. */
const CHARACTER_TYPES = new Map<string, readonly [ascii: string, latin1: string, ucp?: string]>([
  ['alnum', ['a-zA-Z0-9', 'ªµºÀ-ÖØ-öø-ÿ', '\\p{L}\\p{N}']],
  ['alpha', ['a-zA-Z', 'ªµºÀ-ÖØ-öø-ÿ', '\\p{L}']],
  ['ascii', ['\\0-\\x7f', '']],
  ['blank', [' \\t', '', HORIZONTAL_SPACE]],
  ['cntrl', ['\\0-\\x1f\\x7f', '\\x80-\\x9f']],
  ['digit', ['0-9', '', '\\p{Nd}']],
  ['graph', ['!-~', '\\xa0-ÿ', GRAPHIC]],
  ['lower', ['a-z', 'ªµºß-öø-ÿ', '\\p{Ll}']],
  ['print', [' -~', '\\xa0-ÿ', `${GRAPHIC}\\p{Zs}`]],
  ['punct', ['!-\\/:-@\\[-`\\{-~', '\\xa0-©«-´¶-¹»-¿×÷', '\\p{P}$+<=>^`|~']],
  ['space', [' \\t-\\r', '', UNICODE_SPACE]],
  ['upper', ['A-Z', 'À-ÖØ-Þ', '\\p{Lu}']],
  ['word', ['a-zA-Z0-9_', 'ªµºÀ-ÖØ-öø-ÿ', '\\p{L}\\p{N}_']],
  ['xdigit', ['0-9a-fA-F', '']],
]);

/** A POSIX class. `\d`, `\s` and `\w` are three of them. `(?a)` with the letter `restriction` keeps it to ASCII. */
export function characterType(name: string, options: CompileOptions, restriction?: string): CharacterTest | undefined {
  const { dialect, asciiTypes = '' } = options;
  const ucp = options.ucp && !(restriction !== undefined && asciiTypes.includes(restriction));
  const type = CHARACTER_TYPES.get(name);
  if (type === undefined) return undefined;
  const [ascii, latin1, unicode] = type;
  if (ucp && dialect === 'pcre2' && name === 'word') return among(`${unicode}\\p{Mn}\\p{Pc}`);
  return among(ucp && unicode !== undefined ? unicode : ascii + (dialect === 'pcre' ? latin1 : ''));
}

const SPECIAL_PROPERTIES = new Map([
  ['Any', '\\p{Any}'],
  ['L&', '\\p{LC}'],
  ['Xan', '\\p{L}\\p{N}'],
  ['Xps', UNICODE_SPACE],
  ['Xsp', UNICODE_SPACE],
  ['Xuc', '$@`\\xa0-\\ud7ff\\ue000-\\u{10ffff}'],
  ['Xwd', '\\p{L}\\p{N}_'],
]);

export function isKnownToEngine(members: string): boolean {
  try {
    return new RegExp(members, 'u').unicode;
  } catch {
    return false;
  }
}

const capitalize = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[ -]/g, '_')
    .replace(/(?<=^|_)./g, (letter) => letter.toUpperCase());

/** What `\p{name}` stands for. PCRE2 adds binary properties and script extensions, and ignores case. */
export function unicodeProperty(name: string, dialect: Dialect): CharacterTest | undefined {
  const [, prefix, given] = /^(?:(sc|script|scx|script_?extensions)[:=])?([\w &-]+)$/i.exec(name) ?? [];
  if (given === undefined || (dialect === 'pcre' && prefix !== undefined)) return undefined;
  const scriptKey = dialect === 'pcre' || /^(sc|script)$/i.test(prefix ?? '') ? 'sc' : 'scx';
  for (const spelling of dialect === 'pcre' ? [given] : [given, capitalize(given), given.toUpperCase()]) {
    const special = SPECIAL_PROPERTIES.get(spelling);
    if (special !== undefined) return among(special);
    const forms = [`\\p{${scriptKey}=${spelling}}`];
    if (prefix === undefined && (dialect === 'pcre2' || /^[A-Z][a-z]?$/.test(spelling)))
      forms.unshift(`\\p{${spelling}}`);
    const known = forms.find(isKnownToEngine);
    if (known !== undefined) return among(known);
  }
  return undefined;
}

const LAST_CASED = 0x1e943;
const DOTLESS_I = 0x131;
const TURKISH_PAIRS = [
  [0x49, DOTLESS_I],
  [0x69, 0x130],
];
let caseGroups: Map<number, number[]> | undefined;

function findCaseGroups(): Map<number, number[]> {
  const byFolded = new Map<string, number[]>();
  const isSingle = (text: string) => [...text].length === 1;
  for (let code = 0x41; code <= LAST_CASED; code++) {
    const character = String.fromCodePoint(code);
    const upper = character.toUpperCase();
    if (code === DOTLESS_I || (upper === character && character.toLowerCase() === character)) continue;
    const folded = (isSingle(upper) ? upper : character).toLowerCase();
    byFolded.set(folded, [...(byFolded.get(folded) ?? []), code]);
  }
  return new Map([...byFolded.values()].flatMap((group) => group.map((code) => [code, group] as const)));
}

/** The characters that `caseless` takes for this one, itself included. */
export function casesOf(code: number, options: CompileOptions): readonly number[] {
  const { unicode, ucp, dialect, restrictsCases, turkishCases } = options;
  if (unicode || (ucp && dialect === 'pcre2')) {
    caseGroups ??= findCaseGroups();
    const turkish = turkishCases ? TURKISH_PAIRS.find((pair) => pair.includes(code)) : undefined;
    const cases = turkish ?? caseGroups.get(code) ?? [code];
    return restrictsCases ? cases.filter((other) => other < 0x80 === code < 0x80) : cases;
  }
  const lower = code | 0x20;
  const isLatin1Letter = dialect === 'pcre' && lower >= 0xe0 && lower <= 0xfe && lower !== 0xf7;
  return (lower >= 0x61 && lower <= 0x7a) || isLatin1Letter ? [code, code ^ 0x20] : [code];
}
