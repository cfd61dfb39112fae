// The driver behind `file:open(Data, [ram])`, which `dets` and Mnesia use too. ram_file.erl has the protocol.

import { BeamFileError, inflate } from '@beamscope/beam';
import { encodeUtf8, type Term } from '@beamscope/term';
import { concatBytes } from '@noble/hashes/utils.js';
import { gzip } from 'pako';
import { WritableFile } from '../files/inodes.ts';
import { LIMITS } from '../limits.ts';
import { chargeForBytes } from '../memory/allocation.ts';
import type { Process } from '../processes/process.ts';
import { type History, Versioned } from '../state/history.ts';
import { tracePortOpening } from '../tracing/port-events.ts';
import type { Driver, OpenPort } from './port.ts';

export const RAM_FILE_DRIVER = 'ram_file_drv';

enum Command {
  Open = 1,
  Read,
  Seek,
  Write,
  Sync = 9,
  Truncate = 14,
  ReadAt = 17,
  WriteAt,
  SyncData,
  Get = 30,
  Compress = 33,
  Uncompress,
  Size = 37,
  Advise,
  Allocate,
}

const [MAY_READ, MAY_WRITE] = [1, 2];
const [FAILURE, DATA, NUMBER] = [1, 2, 3];
const DONE = Uint8Array.of(0);

const failed = (reason: string): Uint8Array => Uint8Array.of(FAILURE, ...encodeUtf8(reason));
const withNumber = (tag: number, value: number): Uint8Array =>
  Uint8Array.of(tag, value >>> 24, value >>> 16, value >>> 8, value);
const dataReply = (bytes: Uint8Array): Uint8Array => concatBytes(withNumber(DATA, bytes.length), bytes);
const numberReply = (value: number): Uint8Array => withNumber(NUMBER, value);

class RamFile extends Versioned implements Driver {
  private readonly contents: WritableFile;
  private mode = 0;
  private position = 0;

  constructor(history: History) {
    super(history);
    this.contents = new WritableFile({ history, number: 0, time: 0, readOnly: false });
  }

  get heldBytes(): number {
    return this.contents.storedBytes;
  }

  output(port: OpenPort, request: Uint8Array): void {
    this.willChange();
    const reply = this.perform(request);
    chargeForBytes(request.length + reply.length);
    // As from `driver_output2`, the head of a reply is a list also where its data is a binary.
    port.emit(reply, reply[0] === DATA ? 5 : Number.POSITIVE_INFINITY);
  }

  control(): undefined {
    return undefined;
  }

  private perform(request: Uint8Array): Uint8Array {
    const { contents } = this;
    const argument = (at: number): number =>
      request.subarray(1 + 4 * at, 5 + 4 * at).reduce((value, byte) => (value << 8) | byte, 0);
    switch (request[0]) {
      case Command.Open:
        this.mode = argument(0);
        this.replace(request.subarray(5));
        return numberReply(0);
      case Command.Read: {
        const reply = this.read(this.position, argument(0));
        if (this.mode & MAY_READ) this.position += Math.max(0, Math.min(argument(0), contents.size - this.position));
        return reply;
      }
      case Command.ReadAt:
        return this.read(argument(0), argument(1));
      case Command.Write: {
        const refusal = this.write(this.position, request.subarray(1));
        if (refusal === undefined) this.position += request.length - 1;
        return refusal ?? numberReply(request.length - 1);
      }
      case Command.WriteAt:
        return this.write(argument(0), request.subarray(5)) ?? numberReply(request.length - 5);
      case Command.Seek: {
        const position = [0, this.position, contents.size][argument(1)] + argument(0);
        if (!(position >= 0)) return failed('einval');
        this.position = position;
        return numberReply(position);
      }
      case Command.Truncate:
        if (!(this.mode & MAY_WRITE)) return failed('eacces');
        if (this.position > LIMITS.bitstringBytes) return failed('enomem');
        contents.resize(this.position);
        return DONE;
      case Command.Get:
        return dataReply(contents.read(0, contents.size));
      case Command.Size:
        return numberReply(contents.size);
      case Command.Compress:
        return this.replace(gzip(contents.read(0, contents.size)));
      case Command.Uncompress:
        return this.uncompress();
      case Command.Sync:
      case Command.SyncData:
      case Command.Advise:
      case Command.Allocate:
        return DONE;
      default:
        return failed('enotsup');
    }
  }

  private read(position: number, count: number): Uint8Array {
    if (position < 0) return failed('einval');
    return this.mode & MAY_READ ? dataReply(this.contents.read(position, count)) : failed('ebadf');
  }

  private write(position: number, bytes: Uint8Array): Uint8Array | undefined {
    if (position < 0) return failed('einval');
    if (!(this.mode & MAY_WRITE)) return failed('ebadf');
    if (position + bytes.length > LIMITS.bitstringBytes) return failed('enomem');
    this.contents.write(position, bytes);
    return undefined;
  }

  private replace(bytes: Uint8Array): Uint8Array {
    this.contents.resize(0);
    this.contents.write(0, bytes);
    this.position = 0;
    return numberReply(bytes.length);
  }

  /** What is not gzipped stays as it is. */
  private uncompress(): Uint8Array {
    const bytes = this.contents.read(0, this.contents.size);
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return this.replace(bytes);
    try {
      return this.replace(inflate(bytes, 'gzip'));
    } catch (error) {
      if (error instanceof BeamFileError) return failed('einval');
      throw error;
    }
  }
}

export function openRamFile(process: Process, binary: boolean): Term {
  const { ports, history } = process.node;
  const port = ports.open(RAM_FILE_DRIVER, new RamFile(history), { binary, eof: false }, process.pid);
  process.link(port);
  tracePortOpening(process, port);
  return port.id;
}
