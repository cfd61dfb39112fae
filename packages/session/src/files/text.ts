// Source files as editors save them, and as the compilers read them.
import { decodeLatin1, decodeUtf8, encodeUtf8 } from '@beamscope/term';
import type { InputFile } from '../api.ts';

const UTF16_CHUNK = 8192;
/** What Windows has where Latin-1 has control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** As `epp` looks for it, in a comment on one of the first two lines. */
const declaresLatin1 = (start: string): boolean => /^(?:.*\r?\n)?.*%.*coding\s*[:=]\s*latin-1/i.test(start);

const isDeclaredLatin1 = (bytes: Uint8Array): boolean => declaresLatin1(decodeLatin1(bytes.subarray(0, 512)));

export function textOfFile({ bytes }: InputFile): string {
  return (isDeclaredLatin1(bytes) ? undefined : decodeUtf8(bytes)) ?? decodeLatin1(bytes);
}

export function bytesOfText(text: string): Uint8Array {
  const isLatin1 = declaresLatin1(text.slice(0, 512)) && !/[\u0100-\uffff]/.test(text);
  return isLatin1 ? Uint8Array.from(text, (character) => character.charCodeAt(0)) : encodeUtf8(text);
}

/**
 * The same text in a form that the compilers take: no byte-order mark, no UTF-16, no bare carriage returns,
 * and Latin-1 only where it says so. Gives `undefined` for binary data.
 */
export function normalizeText(bytes: Uint8Array): Uint8Array | undefined {
  const found = fromUtf16(bytes) ?? fromEightBits(bytes);
  return found.includes('\0') ? undefined : bytesOfText(found.replace(/\r+\n?/g, lineEndsFor));
}

/** A second conversion to Windows's line ends doubles each carriage return. */
const lineEndsFor = (run: string): string => (run.endsWith('\n') ? '\r\n' : '\n'.repeat(run.length));

function fromEightBits(bytes: Uint8Array): string {
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (!hasMark && isDeclaredLatin1(bytes)) return decodeLatin1(bytes);
  const rest = bytes.subarray(hasMark ? 3 : 0);
  return (
    decodeUtf8(rest) ?? decodeLatin1(rest).replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80])
  );
}

/** The first line that only UTF-8 explains and the first that it cannot, if a file has both and does not say what it is. */
export function mixedLinesIn(bytes: Uint8Array): { utf8: number; other: number } | undefined {
  if (isDeclaredLatin1(bytes) || decodeUtf8(bytes) !== undefined || fromUtf16(bytes) !== undefined) return undefined;
  const first = { utf8: 0, other: 0 };
  for (let line = 1, start = 0; start < bytes.length; line++) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    const length = decodeUtf8(bytes.subarray(start, end))?.length;
    if (length !== end - start) first[length === undefined ? 'other' : 'utf8'] ||= line;
    start = end;
  }
  return first.utf8 > 0 ? first : undefined;
}

/** Without a mark, it shows by the zeros beside the ASCII that every source starts with. */
function fromUtf16(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first > 0 && second === 0 && third > 0 && fourth === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second > 0 && third === 0 && fourth > 0);
  if ((!isLittle && !isBig) || bytes.length % 2 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = Uint16Array.from({ length: bytes.length / 2 }, (_, index) => view.getUint16(2 * index, isLittle));
  let text = '';
  for (let at = 0; at < units.length; at += UTF16_CHUNK)
    text += String.fromCharCode(...units.subarray(at, at + UTF16_CHUNK));
  return text.replace(/^\ufeff/, '');
}
