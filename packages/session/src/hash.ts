// FNV-1a in 32 bits. Links hold its results, so it must never change.

export const HASH_START = 0x811c9dc5;

/** Takes the low 32 bits of `value` as one unit. */
export const hashNumber = (hash: number, value: number): number => Math.imul(hash ^ value, 0x01000193) >>> 0;

export const hashBytes = (hash: number, bytes: Uint8Array): number => bytes.reduce(hashNumber, hash);

export function hashText(hash: number, text: string): number {
  let result = hash;
  for (let at = 0; at < text.length; at++) result = hashNumber(result, text.charCodeAt(at));
  return result;
}
