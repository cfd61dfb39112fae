// Source files as editors save them, and as the compilers read them.
import { decodeLatin1, decodeUtf8, encodeUtf8 } from '@beamscope/term';
import type { InputFile } from '../api.ts';

const UTF16_CHUNK = 8192;

/** As `epp` looks for it, in a comment on one of the first two lines. */
const declaresLatin1 = (start: string): boolean => /^(?:.*\r?\n)?.*%.*coding\s*[:=]\s*latin-1/i.test(start);

export function textOfFile({ bytes }: InputFile): string {
  const isLatin1 = declaresLatin1(decodeLatin1(bytes.subarray(0, 512)));
  return (isLatin1 ? undefined : decodeUtf8(bytes)) ?? decodeLatin1(bytes);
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
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const found = fromUtf16(bytes) ?? (hasMark ? decodeUtf8(bytes, 3) : undefined) ?? textOfFile({ name: '', bytes });
  if (found.includes('\0')) return undefined;
  return bytesOfText(found.includes('\n') ? found : found.replaceAll('\r', '\n'));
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
