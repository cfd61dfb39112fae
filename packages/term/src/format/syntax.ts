// Terms in Erlang's own syntax, on one line, as `~tw` and `~0tp` print them.
import type { Atom } from '../atom.ts';
import { bytesOf, readBits, sliceBits } from '../bits.ts';
import type { Bitstring } from '../bitstring.ts';
import type { Term } from '../types.ts';
import { decodeLatin1, decodeUtf8 } from '../utf8.ts';
import { formatFloat } from './float.ts';
import type { NodeNaming } from './identifiers.ts';
import { type Notation, printTerm, textOfList } from './walk.ts';

export interface FormatOptions extends NodeNaming {
  /** Whether printable lists and binaries are shown as strings. */
  readonly strings?: boolean;
  /** Text beyond this many characters is cut off, and replaced by `...`. */
  readonly maxLength?: number;
}

export function formatTerm(term: Term, options: FormatOptions = {}): string {
  const limit = options.maxLength ?? Number.POSITIVE_INFINITY;
  const text = printTerm(term, options.strings ? WITH_STRINGS : PLAIN, options, limit);
  return text.length > limit ? `${text.slice(0, limit).replace(/[\ud800-\udbff]$/, '')}...` : text;
}

const RESERVED_WORDS = new Set(
  `after and andalso band begin bnot bor bsl bsr bxor case catch cond div else end fun if let maybe not of or orelse
  receive rem try when xor`.split(/\s+/),
);
const BARE_ATOM = /^[a-zß-öø-ÿ][\w@À-ÖØ-öø-ÿ]*$/;

export const formatAtom = ({ name }: Atom): string =>
  BARE_ATOM.test(name) && !RESERVED_WORDS.has(name) ? name : quote(name, "'");

const ESCAPES: Readonly<Record<string, string>> = {
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\v': '\\v',
  '\f': '\\f',
  '\r': '\\r',
  '\x1b': '\\e',
  '\x7f': '\\d',
  '\\': '\\\\',
};

export const octalEscape = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;

/** A quoted atom or a string literal. */
export function quote(text: string, mark: '"' | "'"): string {
  const escaped = text.replace(/[\p{Cc}\\]/gu, (character) => ESCAPES[character] ?? octalEscape(character));
  return mark + escaped.replaceAll(mark, `\\${mark}`) + mark;
}

/** As `io_lib:printable_latin1_list/1`, which is the shell's default. */
export const isPrintableLatin1 = (code: number): boolean =>
  (code >= 32 && code <= 126) || (code >= 160 && code <= 255) || (code >= 8 && code <= 13) || code === 27;

const isPrintableText = (text: string): boolean =>
  [...text].every((character) => isPrintableLatin1(character.charCodeAt(0)));

/** The whole bytes, or more of them than there is room for. */
const leadingBytes = (bits: Bitstring, room: number): Uint8Array =>
  bytesOf(sliceBits(bits, 0, Math.min(bits.bitSize >>> 3, 2 * room + 2) * 8));

export function formatBytes(bits: Bitstring, room: number): string {
  const segments: (number | string)[] = [...leadingBytes(bits, room)];
  const spare = bits.bitSize & 7;
  if (spare > 0) segments.push(`${readBits(bits.bytes, bits.bitOffset + bits.bitSize - spare, spare)}:${spare}`);
  return `<<${segments.join(',')}>>`;
}

function formatAsText(bits: Bitstring, room: number): string | undefined {
  if (bits.bitSize === 0 || bits.bitSize % 8 !== 0) return undefined;
  const bytes = leadingBytes(bits, room);
  const isCut = bytes.length * 8 < bits.bitSize;
  // A cut may fall inside a character, and printable ones take two bytes at most.
  const text = decodeUtf8(bytes) ?? (isCut ? decodeUtf8(bytes, 0, bytes.length - 1) : undefined) ?? decodeLatin1(bytes);
  if (!isPrintableText(text)) return undefined;
  return `<<${quote(text, '"')}${text.length < bytes.length ? '/utf8' : ''}>>`;
}

const PLAIN: Notation = {
  arrow: ' => ',
  equals: ' = ',
  atom: formatAtom,
  float: formatFloat,
  bitstring: formatBytes,
  string: () => undefined,
};

const WITH_STRINGS: Notation = {
  ...PLAIN,
  bitstring: (bits, room) => formatAsText(bits, room) ?? formatBytes(bits, room),
  string(list, room) {
    const text = textOfList(list, isPrintableLatin1, room);
    return text === undefined ? undefined : quote(text, '"');
  },
};
