// A compiled pattern is an ordinary term: its binary holds the options and the source, and the
// program made from them is only a cache. So it survives tables, files, checkpoints and other nodes.
import {
  atom,
  type Bitstring,
  binaryOf,
  bytesOf,
  decodeLatin1,
  isBinary,
  isTuple,
  type Term,
  type Tuple,
} from '@beamscope/term';
import { compilePattern } from './compiler.ts';
import type { Program } from './program.ts';
import { COMPILE_FLAGS, type CompileOptions, NEWLINES } from './syntax.ts';

const RE_PATTERN = atom('re_pattern');
const MAGIC = 'BSRE';
const HEADER_SIZE = 8;
const MAX_CACHED = 512;

function headerOf(options: CompileOptions): number[] {
  const flags = COMPILE_FLAGS.reduce((bits, flag, at) => (options[flag] ? bits | (1 << at) : bits), 0);
  return [flags >>> 8, flags & 255, NEWLINES.indexOf(options.newline), Number(options.dialect === 'pcre2')];
}

const bySource = new Map<string, Program>();

export function compileCached(source: Uint8Array, options: CompileOptions): ReturnType<typeof compilePattern> {
  const key = String.fromCharCode(...headerOf(options)) + decodeLatin1(source);
  const compiled = bySource.get(key) ?? compilePattern(source, options);
  if (compiled instanceof Error) return compiled;
  if (bySource.size >= MAX_CACHED) bySource.clear();
  bySource.set(key, compiled);
  return compiled;
}

export interface StoredPattern {
  readonly source: Uint8Array;
  readonly options: CompileOptions;
  readonly program: Program;
}

const byBinary = new WeakMap<Bitstring, StoredPattern>();

/** OTP's `re` module reads the three numbers: the count of groups, and whether to step by UTF-8 and by CRLF. */
export function termOfPattern(stored: StoredPattern): Tuple {
  const bytes = new Uint8Array(HEADER_SIZE + stored.source.length);
  bytes.set([...[...MAGIC].map((letter) => letter.charCodeAt(0)), ...headerOf(stored.options)]);
  bytes.set(stored.source, HEADER_SIZE);
  const binary = binaryOf(bytes);
  byBinary.set(binary, stored);
  const { groups, options } = stored.program.pattern;
  const usesCrlf = options.newline !== 'lf' && options.newline !== 'cr';
  return [RE_PATTERN, groups.length - 1, Number(stored.options.unicode === true), Number(usesCrlf), binary];
}

/** `undefined` unless `termOfPattern` could have made the term. */
export function patternOfTerm(term: Term): StoredPattern | undefined {
  if (!isTuple(term) || term.length !== 5 || term[0] !== RE_PATTERN || !isBinary(term[4])) return undefined;
  const cached = byBinary.get(term[4]);
  if (cached !== undefined) return cached;
  const bytes = bytesOf(term[4]);
  const [high, low, newline, dialect] = bytes.subarray(MAGIC.length, HEADER_SIZE);
  if (bytes.length < HEADER_SIZE || decodeLatin1(bytes, 0, MAGIC.length) !== MAGIC) return undefined;
  if (newline >= NEWLINES.length) return undefined;
  const options: CompileOptions = { newline: NEWLINES[newline], dialect: dialect === 1 ? 'pcre2' : 'pcre' };
  for (const [at, flag] of COMPILE_FLAGS.entries()) options[flag] = ((high * 256 + low) & (1 << at)) !== 0;
  const source = bytes.subarray(HEADER_SIZE);
  const program = compileCached(source, options);
  if (program instanceof Error) return undefined;
  const stored = { source, options, program };
  byBinary.set(term[4], stored);
  return stored;
}
