import { allocateBits } from './bits.ts';
import type { Bitstring } from './bitstring.ts';

export const utf8SizeOf = (codePoint: number): number =>
  codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;

/** Returns the position after the character. */
export function writeUtf8(bytes: Uint8Array, at: number, codePoint: number): number {
  const size = utf8SizeOf(codePoint);
  bytes[at] = size === 1 ? codePoint : (0xf00 >>> size) | (codePoint >>> (6 * (size - 1)));
  for (let next = 1; next < size; next++) bytes[at + next] = 0x80 | ((codePoint >>> (6 * (size - 1 - next))) & 0x3f);
  return at + size;
}

const INVALID_UTF8 = -1;
export const INCOMPLETE_UTF8 = -2;

/** The code point at a position, which takes `utf8SizeOf` bytes, or one of the two faults above. */
export function readUtf8(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  if (lead < 0xc0 || lead > 0xf7) return INVALID_UTF8;
  const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let codePoint = lead & (0x7f >>> size);
  for (let next = at + 1; next < at + size; next++) {
    if (next >= end) return INCOMPLETE_UTF8;
    if ((bytes[next] & 0xc0) !== 0x80) return INVALID_UTF8;
    codePoint = (codePoint << 6) | (bytes[next] & 0x3f);
  }
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  return isSurrogate || codePoint > 0x10ffff || utf8SizeOf(codePoint) !== size ? INVALID_UTF8 : codePoint;
}

/** Half a surrogate pair, which JavaScript text can hold, becomes the replacement character. */
function codePointAt(text: string, at: number): number {
  const codePoint = text.codePointAt(at) as number;
  return codePoint >= 0xd800 && codePoint <= 0xdfff ? 0xfffd : codePoint;
}

export function utf8LengthOf(text: string): number {
  let length = 0;
  while (length < text.length && text.charCodeAt(length) < 0x80) length++;
  for (let at = length; at < text.length; at++) {
    const size = utf8SizeOf(codePointAt(text, at));
    length += size;
    if (size === 4) at++;
  }
  return length;
}

export function writeText(bytes: Uint8Array, start: number, text: string): void {
  let position = start;
  for (let at = 0; at < text.length; at++) {
    const codePoint = codePointAt(text, at);
    position = writeUtf8(bytes, position, codePoint);
    if (codePoint > 0xffff) at++;
  }
}

export function encodeUtf8(text: string): Uint8Array {
  const bytes = new Uint8Array(utf8LengthOf(text));
  writeText(bytes, 0, text);
  return bytes;
}

export function binaryOfText(text: string): Bitstring {
  const binary = allocateBits(utf8LengthOf(text) * 8);
  writeText(binary.bytes, binary.bitOffset >>> 3, text);
  return binary;
}

/** `undefined` unless the bytes are valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string | undefined {
  let text = '';
  for (let at = start; at < end; ) {
    const codePoint = readUtf8(bytes, at, end);
    if (codePoint < 0) return undefined;
    text += codePoint < 0x80 ? String.fromCharCode(codePoint) : String.fromCodePoint(codePoint);
    at += utf8SizeOf(codePoint);
  }
  return text;
}

export function decodeLatin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = '';
  for (let at = start; at < end; at++) text += String.fromCharCode(bytes[at]);
  return text;
}

export function binaryOfLatin1(text: string): Bitstring {
  const binary = allocateBits(text.length * 8);
  for (let at = 0; at < text.length; at++) binary.bytes[(binary.bitOffset >>> 3) + at] = text.charCodeAt(at);
  return binary;
}
