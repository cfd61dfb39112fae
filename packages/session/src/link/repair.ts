// Undoes what mail and chat programs do to a link. The checksum then tells whether a guess was right.

const MOST_ESCAPINGS = 4;

export interface Reading {
  readonly version: number;
  /** Only characters of base64url. */
  readonly data: string;
}

/** Takes a fragment or a whole address, with whatever has gathered in and around it. */
export function readingsOf(text: string): Reading[] {
  let plain = text;
  // A program that checks links puts them, escaped, into an address of its own.
  for (let round = 0; round < MOST_ESCAPINGS; round++) plain = plain.replace(/%([0-9a-f]{2})/gi, characterOf);
  plain = plain.replace(/&#x([0-9a-f]{2});/gi, characterOf).replace(/&(?:gt|lt|quot|nbsp|shy);|<w?br ?\/?>/g, '');
  // Quoted-printable: `=` ends a wrapped line, or begins a character's code.
  const unquoted = plain.replace(/=\r?\n/g, '').replace(/=([0-9A-F]{2})/g, characterOf);
  return [...new Set([plain, unquoted])].flatMap((each) => {
    const match = /(?:^[\s<("'`\xef\xbb\xbf\ufeff]*|#)v([1-9]\d{0,8})\.(.*)$/s.exec(each);
    return match ? [{ version: Number(match[1]), data: match[2].replace(/[^\w-]/g, '') }] : [];
  });
}

const characterOf = (_whole: string, code: string): string => String.fromCharCode(Number.parseInt(code, 16));
