// The settings of `open_port/2` that cut a stream of bytes into messages.
import { atom, binaryOf, listOf, type Term } from '@beamscope/term';
import { concatBytes } from '@noble/hashes/utils.js';
import type { Option } from '../bifs/options.ts';

export interface Framing {
  /** `{packet, N}`: how many bytes before each message give its length. */
  readonly packet?: number;
  /** `{line, N}`: the longest piece of a line. */
  readonly line?: number;
}

const BARE_SETTINGS =
  /^(binary|eof|exit_status|hide|in|nouse_stdio|out|overlapped_io|stderr_to_stdout|stream|use_stdio)$/;
const PAIRED_SETTINGS = /^(arg0|args|busy_limits_(msgq|port)|cd|env|parallelism)$/;
const [LF, CR] = [10, 13];

/** Gives `undefined` if any setting is bad. */
export function framingOf(settings: readonly Option[]): Framing | undefined {
  let framing: Framing = {};
  for (const [name, value] of settings) {
    if (name === 'packet' && (value === 1 || value === 2 || value === 4)) framing = { ...framing, packet: value };
    else if (name === 'line' && typeof value === 'number' && value > 0) framing = { ...framing, line: value };
    else if (!(value === undefined ? BARE_SETTINGS : PAIRED_SETTINGS).test(name)) return undefined;
    else if (name === 'stream') framing = { line: framing.line };
  }
  return framing.line !== undefined && framing.packet !== undefined ? undefined : framing;
}

/** Gives `undefined` if the message is too long for its header. */
export function framed({ packet }: Framing, bytes: Uint8Array): Uint8Array | undefined {
  if (packet === undefined) return bytes;
  const header = Uint8Array.from({ length: packet }, (_, at) => bytes.length >>> (8 * (packet - 1 - at)));
  return bytes.length < 256 ** packet ? concatBytes(header, bytes) : undefined;
}

export const dataOf = (bytes: Uint8Array, binary: boolean): Term => (binary ? binaryOf(bytes) : listOf(bytes));

/** The first message in the input and how many bytes it takes, if it has all come. */
export function nextMessage(
  { packet, line = 0 }: Framing,
  input: Uint8Array,
  binary: boolean,
): [data: Term, size: number] | undefined {
  if (packet !== undefined) {
    const end = packet + input.subarray(0, packet).reduce((size, byte) => size * 256 + byte, 0);
    return end <= input.length ? [dataOf(input.subarray(packet, end), binary), end] : undefined;
  }
  const newline = input.subarray(0, line + 2).indexOf(LF);
  const end = input[newline - 1] === CR ? newline - 1 : newline;
  if (newline >= 0 && end <= line) return [[atom('eol'), dataOf(input.subarray(0, end), binary)], newline + 1];
  return input.length > line ? [[atom('noeol'), dataOf(input.subarray(0, line), binary)], line] : undefined;
}
