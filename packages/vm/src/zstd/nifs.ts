import {
  type Atom,
  atom,
  type Bitstring,
  binaryOf,
  binaryOfText,
  booleanAtom,
  bytesOf,
  charlistOf,
  FALSE,
  integerOfWhole,
  iodataToBytes,
  mapOf,
  OK,
  Reference,
  type Term,
  UNDEFINED,
} from '@beamscope/term';
import { anIntegerIn } from '../bifs/data/arguments.ts';
import { aBinary, aCount, anyTerm, bif, defineNifs, type Implementation, processBif } from '../bifs/define.ts';
import { booleanOf, oneOf } from '../bifs/options.ts';
import { retryAfterFreeze } from '../execution/control.ts';
import { badarg, raiseError } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { chargeForBytes } from '../memory/allocation.ts';
import type { Process } from '../processes/process.ts';
import { Compressor, type Context, Decompressor, Dictionary } from './contexts.ts';
import { type Header, idOfDictionary, LARGEST_BLOCK, readHeader } from './frames.ts';
import { loadLibrary, ZSTD_FILE, ZstdError } from './library.ts';

type Parameter = readonly [least: number, most: number, initial: number];
const FLAG_OFF: Parameter = [0, 1, 0];
const FLAG_ON: Parameter = [0, 1, 1];

/** 0 always stands for the default. Of those that tune the search, only the level has an effect here. */
const PARAMETERS = new Map<typeof Context, Record<string, Parameter>>([
  [
    Compressor,
    {
      compressionLevel: [-131_072, 22, 3],
      windowLog: [10, 31, 0],
      hashLog: [6, 30, 0],
      chainLog: [6, 30, 0],
      searchLog: [1, 30, 0],
      minMatch: [3, 7, 0],
      targetLength: [0, LARGEST_BLOCK, 0],
      strategy: [0, 9, 0],
      targetCBlockSize: [1, LARGEST_BLOCK, 0],
      enableLongDistanceMatching: FLAG_OFF,
      ldmHashLog: [6, 30, 0],
      ldmMinMatch: [4, 4096, 0],
      ldmBucketSizeLog: [1, 8, 0],
      ldmHashRateLog: [0, 25, 0],
      contentSizeFlag: FLAG_ON,
      checksumFlag: FLAG_OFF,
      dictIDFlag: FLAG_ON,
    },
  ],
  [Decompressor, { windowLogMax: [10, 31, 27] }],
]);
const STRATEGIES = 'default fast dfast greedy lazy lazy2 btlazy2 btopt btultra btultra2'.split(' ');
const CHANGEABLE_WHILE_BUSY = /^(compressionLevel|(hash|chain|search)Log|minMatch|targetLength|strategy)$/;
const [CONTINUE, FLUSH] = [0, 1];

const anInt = anIntegerIn(-(2 ** 31), 2 ** 31 - 1);
const invalid = (what: string, term: Term): Result => raiseError([atom('badarg'), [atom(`invalid_${what}`), term]]);

function guarded(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof ZstdError) return raiseError([atom('zstd_error'), binaryOfText(error.message)]);
    throw error;
  }
}

/** A NIF whose first argument is a context of the caller's. */
const contextNif = <Kind extends Context>(
  kind: new (...fields: never[]) => Kind,
  arity: number,
  body: (context: Kind, ...terms: Term[]) => Result,
): Implementation => ({
  signature: new Array(arity).fill(anyTerm),
  takesProcess: true,
  body: (process: Process, term: Term, ...terms: Term[]) => {
    const context = term instanceof Reference ? term.resource : undefined;
    if (!(context instanceof kind) || context.isClosed) return badarg();
    if (context.owner !== process.pid) return raiseError(atom('not_on_controlling_process'));
    context.willChange();
    return guarded(() => body(context, ...terms));
  },
});

function refuseIfBusy({ isBusy }: Context): void {
  if (isBusy) throw new ZstdError('Operation not authorized at current processing stage');
}

/** The NIFs that both directions have. */
function sharedNifs(
  direction: string,
  kind: typeof Compressor | typeof Decompressor,
): Record<`${string}/${string}`, Implementation> {
  const parameters = PARAMETERS.get(kind) as Record<string, Parameter>;
  const names = Object.keys(parameters);
  const isFlag = (name: string): boolean => parameters[name] === FLAG_OFF || parameters[name] === FLAG_ON;
  const nif = (arity: number, body: (context: Context, ...terms: Term[]) => Result) =>
    contextNif<Context>(kind, arity, body);
  const useDictionary = (context: Context, dictionary: unknown): Result => {
    if (!(dictionary instanceof Dictionary)) return badarg();
    refuseIfBusy(context);
    context.dictionary = dictionary;
    return OK;
  };
  const numberOf = (name: string, value: Term): number | undefined => {
    if (isFlag(name)) return booleanOf(value) === undefined ? undefined : Number(booleanOf(value));
    if (name === 'strategy') return oneOf(value, STRATEGIES) ? STRATEGIES.indexOf((value as Atom).name) : undefined;
    return anInt(value) ? value : undefined;
  };
  return {
    [`init_${direction}_nif/0`]: processBif([], ({ node, pid }) => {
      const failure = loadLibrary(node);
      if (failure === 'pending') return retryAfterFreeze();
      if (failure)
        return raiseError([atom('load_failed'), charlistOf(`Beamscope cannot read its ${ZSTD_FILE} (${failure})`)]);
      const initial = Object.fromEntries(names.map((name) => [name, parameters[name][2]]));
      return node.makeReference(new kind(node.history, pid, initial));
    }),
    [`load_${direction}_dictionary_nif/2`]: nif(2, (context, data) => {
      const bytes = iodataToBytes(data);
      return useDictionary(context, bytes && new Dictionary(bytes));
    }),
    [`ref_${direction}_dictionary_nif/2`]: nif(2, (context, term) => useDictionary(context, dictionaryOf(term))),
    [`set_${direction}_parameter_nif/3`]: nif(3, (context, key, given) => {
      if (kind === Decompressor && !anInt(given)) return badarg();
      const name = oneOf(key, names);
      if (name === undefined) return invalid('key', key);
      const value = numberOf(name, given);
      if (value === undefined) return invalid('value', given);
      if (!CHANGEABLE_WHILE_BUSY.test(name)) refuseIfBusy(context);
      const [least, most, initial] = parameters[name];
      const allowed = value === 0 && !isFlag(name) ? initial : Math.min(Math.max(value, least), most);
      if (value !== 0 && value !== allowed && name !== 'compressionLevel')
        throw new ZstdError('Parameter is out of bound');
      context.parameters = { ...context.parameters, [name]: allowed };
      return OK;
    }),
    [`get_${direction}_parameter_nif/2`]: nif(2, (context, key) => {
      const name = oneOf(key, names);
      if (name === undefined) return invalid('key', key);
      const value = context.parameters[name];
      // ERTS reads every flag as false, however it is set.
      return isFlag(name) ? FALSE : name === 'strategy' ? atom(STRATEGIES[value]) : value;
    }),
    [`${direction}_reset_nif/1`]: nif(1, (context) => {
      context.reset();
      return OK;
    }),
    [`${direction}_close_nif/1`]: nif(1, (context) => {
      context.reset();
      context.isClosed = true;
      return OK;
    }),
  };
}

/** All input is taken at once. A failure ends the frame. */
function stream(context: Context, data: Term, directive: Term, step: (input: Uint8Array) => Uint8Array): Result {
  if (!aBinary(data)) return badarg();
  try {
    const output = step(bytesOf(data));
    chargeForBytes(data.bitSize / 8 + output.length);
    return [atom(directive === CONTINUE ? 'continue' : 'done'), binaryOf(output)];
  } catch (error) {
    context.reset();
    throw error;
  }
}

const dictionaryOf = (term: Term): Dictionary | undefined =>
  term instanceof Reference && term.resource instanceof Dictionary ? term.resource : undefined;

const idOfReference = bif([anyTerm], (term) => {
  const dictionary = dictionaryOf(term);
  return dictionary === undefined ? badarg() : idOfDictionary(dictionary.bytes);
});

const iodataNif = (body: (bytes: Uint8Array) => Term) =>
  bif([anyTerm], (data) => {
    const bytes = iodataToBytes(data);
    return bytes === undefined ? badarg() : guarded(() => body(bytes));
  });

/** For a header that is cut short, ERTS gives whatever was in its memory. */
const NO_HEADER: Header = {
  isSkippable: false,
  size: 0,
  contentSize: 0,
  windowSize: 0,
  dictionaryId: 0,
  hasChecksum: false,
};

function describe({ isSkippable, size, contentSize, windowSize, dictionaryId, hasChecksum }: Header): Term {
  const fields = {
    frameContentSize: contentSize === undefined ? UNDEFINED : integerOfWhole(contentSize),
    windowSize: integerOfWhole(windowSize),
    blockSizeMax: Math.min(windowSize, LARGEST_BLOCK),
    frameType: atom(isSkippable ? 'ZSTD_skippableFrame' : 'ZSTD_frame'),
    headerSize: size,
    dictID: dictionaryId,
    checksumFlag: booleanAtom(hasChecksum),
  };
  return mapOf(Object.entries(fields).map(([name, value]) => [atom(name), value]));
}

const newDictionary = ({ node }: Process, data: Bitstring, level?: number): Term =>
  node.makeReference(new Dictionary(bytesOf(data), level));

export const zstdNifs = defineNifs('zstd', {
  ...sharedNifs('compress', Compressor),
  ...sharedNifs('decompress', Decompressor),
  'set_pledged_src_size_nif/2': contextNif(Compressor, 2, (context, size) => {
    if (!aCount(size)) return badarg();
    refuseIfBusy(context);
    context.pledgedSize = size;
    return OK;
  }),
  'compress_stream_nif/3': contextNif(Compressor, 3, (context, data, directive) =>
    stream(context, data, directive, (input) =>
      directive === CONTINUE ? context.add(input) : directive === FLUSH ? context.flush(input) : context.finish(input),
    ),
  ),
  'decompress_stream_nif/3': contextNif(Decompressor, 3, (context, data, directive) =>
    stream(context, data, directive, (input) => context.add(input, directive !== CONTINUE)),
  ),
  'create_cdict_nif/2': processBif([aBinary, anInt], newDictionary),
  'create_ddict_nif/1': processBif([aBinary], newDictionary),
  'getDictId_fromCDict_nif/1': idOfReference,
  'getDictId_fromDDict_nif/1': idOfReference,
  'getDictId_fromDict_nif/1': iodataNif(idOfDictionary),
  'getDictId_fromFrame_nif/1': iodataNif((bytes) => readHeader(bytes)?.dictionaryId ?? 0),
  'get_frame_header_nif/1': iodataNif((bytes) => [OK, describe(readHeader(bytes) ?? NO_HEADER)]),
});
