import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import * as v from 'valibot';
import type { SavedWork } from '../api.ts';
import { HASH_START, hashBytes } from '../hash.ts';
import { fromBase64Url, toBase64Url } from './base64url.ts';
import { LINK_VERSION, type Link, linkHeader } from './format.ts';
import { excessIn, LARGE_BODY, LARGE_HEADER, LINK_LIMITS, nestsTooDeep } from './limits.ts';
import { readingsOf } from './repair.ts';

const LONGEST_TEXT = 2 * LINK_LIMITS.bodySize;

/** The length and the checksum of the compressed data. */
const PREFIX_SIZE = 8;
/** Deflate expands at most about a thousandfold, so this much input cannot overshoot the limit by much. */
const INFLATE_STEP = 4096;

/** `excess` says of what there is too much. */
type TooLarge = { readonly kind: 'tooLarge'; readonly excess: string };

const tooLarge = (excess: string): TooLarge => ({ kind: 'tooLarge', excess });

export type LinkRefusal =
  | { readonly kind: 'notALink' | 'cutShort' | 'damaged' }
  | TooLarge
  | { readonly kind: 'fromLaterVersion'; readonly version: number };

export type DecodedLink = { readonly kind: 'link'; readonly link: Link } | LinkRefusal;

/** Makes no link that would be refused. */
export function encodeLink(link: Link): string | TooLarge {
  const body = concatenate([headerOf(link), ...link.files.map((file) => file.bytes)]);
  const excess = excessInBody(body) ?? excessIn(link);
  return excess === undefined ? seal(body) : tooLarge(excess);
}

function excessInBody(body: Uint8Array): string | undefined {
  if (body.length > LINK_LIMITS.bodySize) return LARGE_BODY;
  return body.indexOf(0x0a) > LINK_LIMITS.headerSize ? LARGE_HEADER : undefined;
}

export function headerOf(link: Link): Uint8Array {
  const files = link.files.map(({ name, bytes }) => ({ name, size: bytes.length }));
  return strToU8(`${JSON.stringify({ ...link, files })}\n`);
}

export function seal(body: Uint8Array): string {
  const compressed = deflateSync(body, { level: 9, mem: 9 });
  const prefix = new DataView(new ArrayBuffer(PREFIX_SIZE));
  prefix.setUint32(0, compressed.length);
  prefix.setUint32(4, hashBytes(HASH_START, compressed));
  return `v${LINK_VERSION}.${toBase64Url(concatenate([new Uint8Array(prefix.buffer), compressed]))}`;
}

/** The one door for sessions from outside: unpack within the size limit, then validate. */
export function decodeLink(text: string): DecodedLink {
  if (text.length > LONGEST_TEXT) return tooLarge(LARGE_BODY);
  let refusal: LinkRefusal | undefined;
  for (const { version, data } of readingsOf(text)) {
    const body = version > LINK_VERSION ? ({ kind: 'fromLaterVersion', version } as const) : unseal(data);
    if (body instanceof Uint8Array) return decodeWithinLimits(body);
    refusal ??= body;
  }
  return refusal ?? { kind: 'notALink' };
}

function decodeWithinLimits(body: Uint8Array): DecodedLink {
  const early = excessInBody(body);
  const decoded = early === undefined ? decodeBody(body) : tooLarge(early);
  const excess = decoded.kind === 'link' ? excessIn(decoded.link) : undefined;
  return excess === undefined ? decoded : tooLarge(excess);
}

/** The user's own work opens however large it has grown. */
export function decodeSavedWork({ version, header, files }: SavedWork): DecodedLink {
  return version > LINK_VERSION ? { kind: 'fromLaterVersion', version } : decodeBody(concatenate([header, ...files]));
}

function decodeBody(body: Uint8Array): DecodedLink {
  const link = readBody(body);
  return link === undefined ? { kind: 'damaged' } : { kind: 'link', link };
}

function unseal(text: string): Uint8Array | LinkRefusal {
  const bytes = fromBase64Url(text);
  if (bytes === undefined) return { kind: 'damaged' };
  if (bytes.length < PREFIX_SIZE) return { kind: 'cutShort' };
  const prefix = new DataView(bytes.buffer);
  const compressed = bytes.subarray(PREFIX_SIZE, PREFIX_SIZE + prefix.getUint32(0));
  if (compressed.length < prefix.getUint32(0)) return { kind: 'cutShort' };
  if (hashBytes(HASH_START, compressed) !== prefix.getUint32(4)) return { kind: 'damaged' };
  return inflateWithinLimit(compressed);
}

function inflateWithinLimit(compressed: Uint8Array): Uint8Array | LinkRefusal {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const inflater = new Inflate((piece) => {
    pieces.push(piece);
    size += piece.length;
  });
  for (let at = 0; at < compressed.length; at += INFLATE_STEP) {
    try {
      inflater.push(compressed.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= compressed.length);
    } catch {
      return { kind: 'damaged' };
    }
    if (size > LINK_LIMITS.bodySize) return tooLarge(LARGE_BODY);
  }
  return concatenate(pieces);
}

function readBody(body: Uint8Array): Link | undefined {
  let offset = body.indexOf(0x0a) + 1;
  // The shapes of earlier versions, once there are any, are upgraded here, before they are validated.
  const parsed = v.safeParse(linkHeader, parseJson(strFromU8(body.subarray(0, offset))), { abortEarly: true });
  if (!parsed.success) return undefined;
  const header = parsed.output;
  if (header.files.reduce((end, file) => end + file.size, offset) !== body.length) return undefined;
  if (
    header.commands.some(
      ({ command }) => command.kind === 'open' && command.file + (command.count ?? 1) > header.files.length,
    )
  )
    return undefined;
  const files = header.files.map(({ name, size }) => {
    offset += size;
    return { name, bytes: body.slice(offset - size, offset) };
  });
  return { ...header, files };
}

function parseJson(text: string): unknown {
  try {
    return nestsTooDeep(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

function concatenate(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}
