// https://www.erlang.org/doc/apps/erts/erlang.html#decode_packet/3
import {
  Atom,
  atom,
  type Bitstring,
  binaryOfLatin1,
  bytesOf,
  charlistOf,
  decodeLatin1,
  ERROR,
  iodataBitSize,
  isByte,
  isList,
  joinIodata,
  listOf,
  NIL,
  OK,
  readInteger,
  type Term,
  UNDEFINED,
} from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { anyTerm, bif, defineBifs } from '../define.ts';
import { optionsOf } from '../options.ts';
import { anUnsigned32 } from './arguments.ts';
import { aLooseBinary, byteSizeOf, sliceBytes } from './binaries.ts';
import { parseHttpLine, type StringMaker } from './http-packets.ts';

/** A limit of 0 is none. */
interface Limits {
  packet_size: number;
  line_length: number;
  line_delimiter: number;
}

export const UNKNOWN = 0;
export const INVALID = -1;
const NEWLINE = 10;
const MAX_PACKET_SIZE = 2 ** 31 - 1;

export interface PacketType {
  /** The size of the first packet, which may be more than has come, or `UNKNOWN` or `INVALID`. */
  measure(bytes: Uint8Array, limits: Limits): number;
  /** Without it, the packet is given whole. */
  decode?(packet: Bitstring): Term;
}

const unsignedAt = (bytes: Uint8Array, at: number, size: number, little = false): number =>
  readInteger(bytes, at * 8, size * 8, false, little) as number;

const sized = (headerSize: number, bodySize: number, limits: Limits): number =>
  bodySize < 0 || bodySize > (limits.packet_size || MAX_PACKET_SIZE - headerSize) ? INVALID : headerSize + bodySize;

const withHeader = (headerSize: number, bodySize: (header: Uint8Array) => number): PacketType => ({
  measure: (bytes, limits) => (bytes.length < headerSize ? UNKNOWN : sized(headerSize, bodySize(bytes), limits)),
});

const lengthPrefixed = (size: number): PacketType => ({
  ...withHeader(size, (header) => unsignedAt(header, 0, size)),
  decode: (packet) => sliceBytes(packet, size, byteSizeOf(packet)),
});

function measureLine(bytes: Uint8Array, limits: Limits): number {
  const size = bytes.indexOf(limits.line_delimiter) + 1;
  const seen = size || bytes.length;
  if (limits.packet_size > 0 && seen > limits.packet_size) return INVALID;
  return limits.line_length > 0 && seen >= limits.line_length ? limits.line_length : size;
}

function measureAsn1(bytes: Uint8Array, limits: Limits): number {
  let at = 1;
  if ((bytes[0] & 0x1f) === 0x1f) {
    while (bytes[at] & 0x80) at++;
    at++;
  }
  if (at >= bytes.length) return UNKNOWN;
  const length = bytes[at++];
  if (length < 0x80) return sized(at, length, limits);
  const lengthSize = length & 0x7f;
  if (at + lengthSize > bytes.length) return UNKNOWN;
  return lengthSize > 4 ? INVALID : sized(at + lengthSize, unsignedAt(bytes, at, lengthSize), limits);
}

function measureHttp(bytes: Uint8Array, limits: Limits, isHeader: boolean): number {
  if (bytes.length <= 2 && /^\r?\n$/.test(decodeLatin1(bytes))) return bytes.length;
  const limit = limits.packet_size || limits.line_length || Number.POSITIVE_INFINITY;
  for (let size = 0; ; ) {
    size = bytes.indexOf(NEWLINE, size) + 1;
    if (size === 0) return bytes.length >= limit ? INVALID : UNKNOWN;
    // A header goes on in a next line that begins with a blank, so one byte of that line must be here.
    if (isHeader && size > 2 && (bytes[size] === 0x20 || bytes[size] === 0x09)) continue;
    if (size > limit) return INVALID;
    return isHeader && size === bytes.length ? UNKNOWN : size;
  }
}

const http = (isHeader: boolean, string: StringMaker): PacketType => ({
  measure: (bytes, limits) => measureHttp(bytes, limits, isHeader),
  decode: (packet) => parseHttpLine(decodeLatin1(bytesOf(packet)), isHeader, string),
});

const isSsl2Hello = (header: Uint8Array): boolean => header[0] >= 0x80 && header[2] === 1;

function decodeTls(packet: Bitstring): Term {
  const bytes = bytesOf(packet);
  const tag = atom('ssl_tls');
  if (!isSsl2Hello(bytes)) return [tag, NIL, bytes[0], [bytes[1], bytes[2]], sliceBytes(packet, 5, bytes.length)];
  const size = bytes.length - 3;
  const handshake = listOf([1, size >>> 16, (size >>> 8) & 255, size & 255, sliceBytes(packet, 3, bytes.length)]);
  return [tag, NIL, 22, [bytes[3], bytes[4]], joinIodata(handshake, iodataBitSize(handshake))];
}

const RAW: PacketType = { measure: (bytes) => bytes.length };

export const PACKET_TYPES = new Map<string | number, PacketType>([
  ['raw', RAW],
  [0, RAW],
  [1, lengthPrefixed(1)],
  [2, lengthPrefixed(2)],
  [4, lengthPrefixed(4)],
  ['line', { measure: measureLine }],
  ['asn1', { measure: measureAsn1 }],
  ['sunrm', withHeader(4, (header) => unsignedAt(header, 0, 4) & 0x7fffffff)],
  ['tpkt', withHeader(4, (header) => (header[0] === 3 ? unsignedAt(header, 2, 2) - 4 : INVALID))],
  [
    'cdr',
    withHeader(12, (header) =>
      decodeLatin1(header, 0, 4) === 'GIOP' ? unsignedAt(header, 8, 4, (header[6] & 1) === 1) : INVALID,
    ),
  ],
  [
    'fcgi',
    {
      ...withHeader(8, (header) => (header[0] === 1 ? unsignedAt(header, 4, 2) + header[6] : INVALID)),
      decode: (packet) => sliceBytes(packet, 0, byteSizeOf(packet) - bytesOf(packet)[6]),
    },
  ],
  [
    'ssl_tls',
    {
      ...withHeader(5, (header) =>
        isSsl2Hello(header) ? (unsignedAt(header, 0, 2) & 0x7fff) - 3 : unsignedAt(header, 3, 2),
      ),
      decode: decodeTls,
    },
  ],
  ['http', http(false, charlistOf)],
  ['httph', http(true, charlistOf)],
  ['http_bin', http(false, binaryOfLatin1)],
  ['httph_bin', http(true, binaryOfLatin1)],
]);

function parseLimits(list: Term, isLine: boolean): Limits | undefined {
  const options = optionsOf(list);
  if (options === undefined) return undefined;
  const limits: Limits = { packet_size: 0, line_length: 0, line_delimiter: NEWLINE };
  for (const [name, value] of options) {
    if (value === undefined || !anUnsigned32(value)) return undefined;
    if (name === 'packet_size' || name === 'line_length') limits[name] = value;
    else if (name === 'line_delimiter' && isLine && isByte(value)) limits[name] = value;
    else return undefined;
  }
  return limits;
}

function decodePacket(typeTerm: Term, binary: Bitstring, optionList: Term): Result {
  if (!isList(optionList)) return badarg();
  const name = typeTerm instanceof Atom ? typeTerm.name : typeTerm;
  const type = typeof name === 'string' || typeof name === 'number' ? PACKET_TYPES.get(name) : undefined;
  if (type === undefined) return badarg('badopt');
  const limits = parseLimits(optionList, name === 'line');
  if (limits === undefined) return badarg();
  const size = type.measure(bytesOf(sliceBytes(binary, 0, byteSizeOf(binary))), limits);
  if (size === INVALID) return [ERROR, atom('invalid')];
  if (size === UNKNOWN || size > byteSizeOf(binary)) return [atom('more'), size || UNDEFINED];
  const packet = sliceBytes(binary, 0, size);
  return [OK, type.decode?.(packet) ?? packet, sliceBytes(binary, size, byteSizeOf(binary))];
}

export const packetBifs = defineBifs('erlang', {
  'decode_packet/3': bif([anyTerm, aLooseBinary, anyTerm], decodePacket),
});
