// The NIFs under OTP's zlib.erl, on pako's port of zlib.

import {
  atom,
  binaryOf,
  ERROR,
  elementsOf,
  exactEqual,
  iodataToBytes,
  listOf,
  NIL,
  OK,
  type Term,
} from '@beamscope/term';
import {
  Z_BUF_ERROR,
  Z_DATA_ERROR,
  type Z_FlushMode,
  Z_NEED_DICT,
  Z_OK,
  Z_STREAM_END,
  type Z_Strategy,
  ZStream,
  zlibDeflateEnd,
  zlibDeflateInit2,
  zlibDeflateReset,
  zlibDeflateSetDictionary,
  zlibInflateEnd,
  zlibInflateInit2,
  zlibInflateReset,
  zlibInflateSetDictionary,
} from 'pako';
import { adler32 } from '../bifs/data/checksums.ts';
import {
  type Arguments,
  aBinary,
  anyTerm,
  aPid,
  aReference,
  aSmallInteger,
  defineNifs,
  type Implementation,
  processBif,
  type Signature,
} from '../bifs/define.ts';
import { badarg, raiseError } from '../execution/errors.ts';
import { chargeReductions, type Result } from '../execution/machine.ts';
import { chargeForBytes } from '../memory/allocation.ts';
import type { Process } from '../processes/process.ts';
import { AfterEnd, CODEC_BYTES, type Mode, ZlibStream } from './stream.ts';

const BYTES_PER_REDUCTION = 16;
const ANY_MODE: readonly Mode[] = ['idle', 'deflate', 'inflate', 'closed'];
const STARTED: readonly Mode[] = ['deflate', 'inflate'];

const fail = (reason: string): Result => raiseError(atom(reason));

function resultOf(status: number): Result {
  if (status === Z_OK) return OK;
  return fail(status === Z_DATA_ERROR ? 'data_error' : 'stream_error');
}

/** A NIF whose first argument is a stream that the caller owns, and that is in one of the modes. */
const streamNif = <const Types extends Signature>(
  modes: readonly Mode[],
  signature: Types,
  body: (stream: ZlibStream, ...callArguments: Arguments<Types>) => Result,
): Implementation => ({
  signature: [aReference, ...signature],
  takesProcess: true,
  body: (process: Process, { resource }: { resource: unknown }, ...callArguments: never[]) => {
    if (!(resource instanceof ZlibStream)) return badarg();
    if (!exactEqual(resource.owner, process.pid)) return fail('not_on_controlling_process');
    if (!modes.includes(resource.mode))
      return fail(modes.length === 1 && modes[0] === 'idle' ? 'already_initialized' : 'not_initialized');
    resource.willChange();
    return body(resource, ...(callArguments as Arguments<Types>));
  },
});

function start(stream: ZlibStream, mode: Mode, windowBits: number, status: number): Result {
  if (status === Z_OK) Object.assign(stream, { mode, isRaw: windowBits < 0, hasEnded: false, checksum: 0 });
  return resultOf(status);
}

function reset(stream: ZlibStream, status: number): Result {
  Object.assign(stream, { hasEnded: false, checksum: 0 });
  stream.forgetInput();
  return resultOf(status);
}

function end(stream: ZlibStream, status: number, isComplete: boolean): Result {
  const hadInput = stream.input.length > 0;
  stream.forgetInput();
  stream.mode = 'idle';
  return resultOf(status === Z_OK && (hadInput || !isComplete) ? Z_DATA_ERROR : status);
}

function step(stream: ZlibStream, inputLimit: number, outputLimit: number, flush: number): Result {
  if (inputLimit <= 0 || outputLimit <= 0) return badarg();
  const { status, consumed, output } = stream.step(inputLimit, outputLimit, flush as Z_FlushMode);
  if (status < 0 && status !== Z_BUF_ERROR) return resultOf(status);
  if (status === Z_STREAM_END) stream.hasEnded = true;
  const hasInput = stream.input.length > 0;
  if (consumed === 0 && output.length === 0 && hasInput) return resultOf(Z_DATA_ERROR);
  chargeReductions((consumed + output.length) / BYTES_PER_REDUCTION);
  const chunks = output.length > 0 ? listOf([binaryOf(output)]) : NIL;
  if (!hasInput && output.length < outputLimit) return [atom('finished'), chunks];
  return status === Z_NEED_DICT
    ? [atom('need_dictionary'), stream.codec.adler >>> 0, chunks]
    : [atom('continue'), chunks];
}

function inflate(stream: ZlibStream, inputLimit: number, outputLimit: number, flush: number): Result {
  if (stream.hasEnded && stream.input.length > 0) {
    if (stream.afterEnd === AfterEnd.Error) return resultOf(Z_DATA_ERROR);
    if (stream.afterEnd === AfterEnd.Cut) stream.forgetInput();
    else {
      zlibInflateReset(stream.codec);
      stream.hasEnded = false;
    }
  }
  return step(stream, inputLimit, outputLimit, flush);
}

function setDeflateDictionary(stream: ZlibStream, data: Term): Result {
  const dictionary = iodataToBytes(data);
  if (dictionary === undefined) return badarg();
  const status = zlibDeflateSetDictionary(stream.codec, dictionary);
  if (status !== Z_OK) return resultOf(status);
  return stream.isRaw ? adler32(0, dictionary) : stream.codec.adler >>> 0;
}

function replaceStash(stream: ZlibStream, stash: Term | undefined): Result {
  if ((stash === undefined) === (stream.stash === undefined)) return raiseError(ERROR);
  stream.stash = stash;
  return OK;
}

const STEP = [aSmallInteger, aSmallInteger, aSmallInteger] as const;

export const zlibNifs = defineNifs('zlib', {
  'open_nif/0': processBif([], ({ node, pid }) => {
    chargeForBytes(CODEC_BYTES);
    return node.makeReference(new ZlibStream(node.history, pid));
  }),
  'close_nif/1': streamNif(['idle', ...STARTED], [], (stream) => {
    stream.forgetInput();
    Object.assign(stream, { mode: 'closed', codec: new ZStream() });
    return OK;
  }),
  'set_controller_nif/2': streamNif(ANY_MODE, [aPid], (stream, owner) => {
    stream.owner = owner;
    return OK;
  }),
  'enqueue_nif/2': streamNif(STARTED, [anyTerm], (stream, list) => {
    const binaries = elementsOf(list);
    if (!binaries?.every(aBinary)) return badarg();
    for (const binary of binaries) stream.enqueue(binary);
    return OK;
  }),
  'getStash_nif/1': streamNif(ANY_MODE, [], ({ stash }) => (stash === undefined ? atom('empty') : [OK, stash])),
  'setStash_nif/2': streamNif(ANY_MODE, [anyTerm], replaceStash),
  'clearStash_nif/1': streamNif(ANY_MODE, [], (stream) => replaceStash(stream, undefined)),

  'deflateInit_nif/6': streamNif(
    ['idle'],
    [aSmallInteger, aSmallInteger, aSmallInteger, aSmallInteger, aSmallInteger],
    (stream, level, method, windowBits, memoryLevel, strategy) => {
      // The last argument asks for zlib's own hash function, and so for zlib's very bytes.
      const status = zlibDeflateInit2(
        stream.codec,
        level,
        method,
        windowBits,
        memoryLevel,
        strategy as Z_Strategy,
        true,
      );
      return start(stream, 'deflate', windowBits, status);
    },
  ),
  'deflateSetDictionary_nif/2': streamNif(['deflate'], [anyTerm], setDeflateDictionary),
  'deflateParams_nif/3': streamNif(['deflate'], [aSmallInteger, aSmallInteger], (stream, level, strategy) =>
    resultOf(stream.retune(level, strategy as Z_Strategy)),
  ),
  'deflate_nif/4': streamNif(['deflate'], STEP, step),
  'deflateReset_nif/1': streamNif(['deflate'], [], (stream) => reset(stream, zlibDeflateReset(stream.codec))),
  'deflateEnd_nif/1': streamNif(['deflate'], [], (stream) => end(stream, zlibDeflateEnd(stream.codec), true)),

  'inflateInit_nif/3': streamNif(['idle'], [aSmallInteger, aSmallInteger], (stream, windowBits, afterEnd) => {
    stream.afterEnd = afterEnd;
    return start(stream, 'inflate', windowBits, zlibInflateInit2(stream.codec, windowBits));
  }),
  'inflateSetDictionary_nif/2': streamNif(['inflate'], [anyTerm], (stream, data) => {
    const dictionary = iodataToBytes(data);
    return dictionary === undefined ? badarg() : resultOf(zlibInflateSetDictionary(stream.codec, dictionary));
  }),
  'inflateGetDictionary_nif/1': streamNif(['inflate'], [], (stream) => binaryOf(stream.window())),
  'inflate_nif/4': streamNif(['inflate'], STEP, inflate),
  'inflateReset_nif/1': streamNif(['inflate'], [], (stream) => reset(stream, zlibInflateReset(stream.codec))),
  'inflateEnd_nif/1': streamNif(['inflate'], [], (stream) =>
    end(stream, zlibInflateEnd(stream.codec), stream.hasEnded),
  ),

  // Only OTP 25 has these.
  'crc32_nif/1': streamNif(STARTED, [], (stream) => stream.checksum),
  'getBufSize_nif/1': streamNif(ANY_MODE, [], (stream) => stream.bufferSize),
  'setBufSize_nif/2': streamNif(ANY_MODE, [aSmallInteger], (stream, size) => {
    stream.bufferSize = size;
    return OK;
  }),
});
