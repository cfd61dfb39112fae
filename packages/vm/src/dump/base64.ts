const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

const VALUES = new Uint8Array(256);
for (const [value, character] of [...ALPHABET].entries()) VALUES[character.charCodeAt(0)] = value;

export function encodeBase64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 3) {
    const group = (bytes[at] << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
    text += ALPHABET[group >> 18] + ALPHABET[(group >> 12) & 63];
    text += at + 1 < bytes.length ? ALPHABET[(group >> 6) & 63] : '=';
    text += at + 2 < bytes.length ? ALPHABET[group & 63] : '=';
  }
  return text;
}

/** The first `size` bytes that the characters stand for, or `undefined` if they are too few. */
export function decodeBase64(characters: Uint8Array, size: number): Uint8Array | undefined {
  if (characters.length < Math.ceil((size * 4) / 3)) return undefined;
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at++) {
    const place = at % 3;
    const from = ((at - place) / 3) * 4 + place;
    bytes[at] = (VALUES[characters[from]] << (2 + 2 * place)) | (VALUES[characters[from + 1]] >> (4 - 2 * place));
  }
  return bytes;
}
