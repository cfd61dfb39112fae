import {
  type Bitstring,
  bytesOf,
  DecodingTooLarge,
  decodeTerm,
  type EncodingOptions,
  EncodingTooLarge,
  listOf,
  NIL,
  type Term,
  termToBinary,
} from '@beamscope/term';
import { badarg, systemLimit } from '../../execution/errors.ts';
import { chargeReductions, type Result } from '../../execution/machine.ts';
import type { Process } from '../../processes/process.ts';
import { aBinary, anyTerm, defineBifs, processBif } from '../define.ts';
import { optionsOf } from '../options.ts';
import { anIntegerIn } from './arguments.ts';

const BYTES_PER_REDUCTION = 32;
const DEFAULT_COMPRESSION = 6;
const aCompressionLevel = anIntegerIn(0, 9);
const aMinorVersion = anIntegerIn(0, 2);

function parseEncodingOptions(process: Process, list: Term): EncodingOptions | undefined {
  const options = optionsOf(list);
  if (options === undefined) return undefined;
  const parsed: { -readonly [Name in keyof EncodingOptions]: EncodingOptions[Name] } = {
    minorVersion: process.node.release.encoding.minorVersion,
    shortPorts: process.node.release.encoding.shortPorts,
    localOrigin: process.node.origin,
    noteMagicReference: (reference) => process.node.keepEncodedReference(reference),
  };
  for (const [name, value] of options) {
    if (value === undefined) {
      if (name === 'compressed') parsed.compression = DEFAULT_COMPRESSION;
      else if (name === 'deterministic' || (name === 'local' && process.node.release.encoding.hasLocal))
        parsed[name] = true;
      else return undefined;
    } else if (name === 'compressed' && aCompressionLevel(value)) parsed.compression = value;
    else if (name === 'minor_version' && aMinorVersion(value)) parsed.minorVersion = value;
    else return undefined;
  }
  return parsed.deterministic && parsed.local ? undefined : parsed;
}

type Encoding = (term: Term, options: EncodingOptions) => Term;

function encode(term: Term, options: EncodingOptions): Bitstring {
  const binary = termToBinary(term, options);
  chargeReductions(binary.bitSize / 8 / BYTES_PER_REDUCTION);
  return binary;
}

const encodeAsIovec: Encoding = (term, options) => listOf([encode(term, options)]);
const encodedSize: Encoding = (term, options) => encode(term, { ...options, compression: 0 }).bitSize / 8;

function encodeWith(encoding: Encoding, process: Process, term: Term, optionList: Term): Result {
  const options = parseEncodingOptions(process, optionList);
  if (options === undefined) return badarg();
  try {
    return encoding(term, options);
  } catch (error) {
    if (error instanceof EncodingTooLarge) return systemLimit();
    throw error;
  }
}

const withDefaults = (encoding: Encoding) =>
  processBif([anyTerm], (process, term) => encodeWith(encoding, process, term, NIL));
const withOptions = (encoding: Encoding) =>
  processBif([anyTerm, anyTerm], (process, term, options) => encodeWith(encoding, process, term, options));

function binaryToTerm(process: Process, binary: Term, optionList: Term): Result {
  const flags = optionsOf(optionList)?.map(([name, value]) => (value === undefined ? name : undefined));
  if (!flags?.every((flag) => flag === 'safe' || flag === 'used')) return badarg('badopt');
  if (!aBinary(binary)) return badarg();
  try {
    const decoded = decodeTerm(bytesOf(binary), process.node.decodingContext(flags.includes('safe')));
    if (decoded === undefined) return badarg();
    chargeReductions(decoded.inflatedSize / BYTES_PER_REDUCTION);
    return flags.includes('used') ? [decoded.term, decoded.used] : decoded.term;
  } catch (error) {
    if (error instanceof DecodingTooLarge) return systemLimit();
    throw error;
  }
}

export const externalFormatBifs = defineBifs('erlang', {
  'term_to_binary/1': withDefaults(encode),
  'term_to_binary/2': withOptions(encode),
  'term_to_iovec/1': withDefaults(encodeAsIovec),
  'term_to_iovec/2': withOptions(encodeAsIovec),
  'external_size/1': withDefaults(encodedSize),
  'external_size/2': withOptions(encodedSize),
  'binary_to_term/1': processBif([anyTerm], (process, binary) => binaryToTerm(process, binary, NIL)),
  'binary_to_term/2': processBif([anyTerm, anyTerm], binaryToTerm),
});
