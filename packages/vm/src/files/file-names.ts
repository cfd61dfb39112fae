import { decodeUtf8, encodeUtf8 } from '@beamscope/term';

// A file name is any bytes. One that is not UTF-8 keeps each byte above 127 as a lone surrogate,
// which no real text holds, so that it can be a string and still be turned back into its bytes.
const ESCAPE = 0xdc00;
const ESCAPED_BYTE = /[\udc80-\udcff]/u;
const SLASH = 0x2f;

export function nameFromBytes(bytes: Uint8Array): string {
  const text = decodeUtf8(bytes);
  if (text !== undefined) return text;
  // Each part of a path is decoded alone, so that a folder has one name whatever follows it.
  const slash = bytes.indexOf(SLASH);
  if (slash >= 0) return `${nameFromBytes(bytes.subarray(0, slash))}/${nameFromBytes(bytes.subarray(slash + 1))}`;
  return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : ESCAPE + byte)).join('');
}

export const isRawName = (name: string): boolean => ESCAPED_BYTE.test(name);

export function nameToBytes(name: string): Uint8Array {
  if (!isRawName(name)) return encodeUtf8(name);
  return Uint8Array.from(
    [...name].flatMap((character) =>
      isRawName(character) ? character.charCodeAt(0) - ESCAPE : [...encodeUtf8(character)],
    ),
  );
}
