// As in ERTS, Unicode lists and global matching are handed to OTP's `re` module, which calls back in.

import {
  atom,
  type Bitstring,
  binaryOf,
  binaryOfText,
  booleanAtom,
  bytesOf,
  charlistOf,
  ERROR,
  iodataToBytes,
  isBinary,
  isTuple,
  listOf,
  NIL,
  OK,
  type Term,
  TRUE,
} from '@beamscope/term';
import { trap } from '../execution/control.ts';
import { badarg, notImplemented, systemLimit } from '../execution/errors.ts';
import { chargeReductions, type Result } from '../execution/machine.ts';
import { mostCells } from '../memory/allocation.ts';
import type { Process } from '../processes/process.ts';
import { matchResult, parseCaptureSpecification, sortedNames } from '../re/captures.ts';
import { PatternError } from '../re/errors.ts';
import { namesInForeignPattern } from '../re/foreign.ts';
import { Matcher } from '../re/matcher.ts';
import { type Options, parseOptions } from '../re/options.ts';
import type { Program } from '../re/program.ts';
import { compileCached, patternOfTerm, type StoredPattern, termOfPattern } from '../re/stored.ts';
import type { Dialect } from '../re/syntax.ts';
import { endOfValidUtf8 } from './data/unicode.ts';
import { aBoolean, anyTerm, bif, defineBifs, processBif } from './define.ts';

const LIST = atom('list');
const NOMATCH = atom('nomatch');
const NAMELIST = atom('namelist');
const EXPORTED_PATTERN = atom('re_exported_pattern');
const STEPS_PER_REDUCTION = 32;

const dialectOf = (process: Process): Dialect => (process.node.release.pcreVersion.startsWith('8.') ? 'pcre' : 'pcre2');

const handToErlang = (process: Process, name: string, callArguments: Term[]): Result =>
  trap(process.node.code.exportOf(atom('re'), atom(name), callArguments.length), callArguments);

function withCompiled(
  text: Term,
  { compile }: Options,
  onFault: (fault: Term) => Result,
  use: (stored: StoredPattern) => Result,
): Result {
  const source = iodataToBytes(text);
  if (source === undefined) return badarg();
  const program = compileCached(source, compile);
  if (program instanceof PatternError) return onFault([charlistOf(program.message), program.offset]);
  if (program instanceof Error) return notImplemented(`${program.message} in regular expressions`);
  return use({ source, options: compile, program });
}

function compile(process: Process, text: Term, optionList: Term): Result {
  const options = parseOptions(optionList, dialectOf(process));
  if (options === undefined || options.hasRunOnly) return badarg('badopt');
  if (options.compile.unicode && !isBinary(text)) return handToErlang(process, 'ucompile', [text, optionList]);
  return withCompiled(
    text,
    options,
    (fault) => [ERROR, fault],
    (stored) => {
      const pattern = termOfPattern(stored);
      if (!options.export) return [OK, pattern];
      return [OK, [EXPORTED_PATTERN, binaryOfText('re-PCRE2'), binaryOf(stored.source), optionList, pattern[4]]];
    },
  );
}

function importPattern(exported: Term): Result {
  if (!isTuple(exported) || exported.length !== 5 || exported[0] !== EXPORTED_PATTERN) return badarg();
  const options = parseOptions(exported[3], 'pcre2');
  if (options === undefined || !isBinary(exported[1]) || !isBinary(exported[4])) return badarg();
  return withCompiled(exported[2], options, () => badarg(), termOfPattern);
}

/** `checksUtf8` is false for the later searches of a global match, whose subject has been checked. */
function run(process: Process, subject: Term, pattern: Term, optionList: Term, checksUtf8 = true): Result {
  const options = parseOptions(optionList, dialectOf(process));
  if (options === undefined || options.export) return badarg('badopt');
  const needsConversion = !isBinary(subject) || (options.captureType === LIST && !options.global);
  if (!isTuple(pattern)) {
    if (options.compile.unicode && (needsConversion || !isBinary(pattern))) {
      return handToErlang(process, 'urun', [subject, pattern, optionList]);
    }
    return withCompiled(
      pattern,
      options,
      (fault) => (options.report_errors ? [ERROR, [atom('compile'), fault]] : badarg()),
      (stored) => {
        if (!options.global) return search(stored.program, subject, options, checksUtf8);
        const context = [optionList, booleanAtom(options.hasCompileOnly === true), pattern];
        return handToErlang(process, 'grun', [subject, termOfPattern(stored), context]);
      },
    );
  }
  const stored = patternOfTerm(pattern);
  const program = stored && !options.hasCompileOnly ? withLineEnds(stored, options) : undefined;
  if (program === undefined) return badarg();
  if (pattern[2] === 1 && needsConversion) return handToErlang(process, 'urun', [subject, pattern, optionList]);
  if (options.global) return handToErlang(process, 'grun', [subject, pattern, [optionList, booleanAtom(false)]]);
  return search(program, subject, options, checksUtf8);
}

/** PCRE 8 lets a run choose other line ends than the pattern was compiled with. PCRE2 does not. */
function withLineEnds({ source, options, program }: StoredPattern, { lineEnds }: Options): Program | undefined {
  const { newline, bsr_anycrlf = false } = program.pattern.options;
  if ((lineEnds.newline ?? newline) === newline && (lineEnds.bsr_anycrlf ?? bsr_anycrlf) === bsr_anycrlf)
    return program;
  const changed = options.dialect === 'pcre' ? compileCached(source, { ...options, ...lineEnds }) : undefined;
  return changed instanceof Error ? undefined : changed;
}

function binaryOfData(data: Term): Bitstring | undefined {
  if (isBinary(data)) return data;
  const bytes = iodataToBytes(data);
  return bytes && binaryOf(bytes);
}

function search(program: Program, data: Term, options: Options, checksUtf8: boolean): Result {
  const { pattern } = program;
  const { offset } = options.run;
  const specification = parseCaptureSpecification(pattern, options.captured, options.captureType);
  const subject = binaryOfData(data);
  if (specification === undefined || subject === undefined) return badarg();
  const bytes = bytesOf(subject);
  if (offset > bytes.length) return badarg();
  if (pattern.options.unicode && checksUtf8) {
    if (endOfValidUtf8(bytes, 0, bytes.length) < bytes.length || (bytes[offset] & 0xc0) === 0x80) return badarg();
  }
  const matcher = new Matcher(program, bytes, options.run);
  const outcome = matcher.search();
  const searched = (typeof outcome === 'string' ? bytes.length : outcome[1]) - offset;
  chargeReductions((matcher.work + Math.max(searched, 0)) / STEPS_PER_REDUCTION);
  if (typeof outcome !== 'string') {
    if (specification.givesLists && outcome[1] - outcome[0] > mostCells()) return systemLimit();
    return matchResult(specification, outcome, pattern.groups.length, subject);
  }
  return outcome !== 'nomatch' && options.report_errors ? [ERROR, atom(outcome)] : NOMATCH;
}

function inspect(pattern: Term, item: Term): Result {
  const stored = patternOfTerm(pattern);
  const names = stored ? sortedNames(stored.program.pattern).map(binaryOfText) : namesInForeignPattern(pattern);
  return names === undefined || item !== NAMELIST ? badarg() : [NAMELIST, listOf(names)];
}

export const reBifs = defineBifs('re', {
  // Elixir keeps compiled patterns in its modules, and runs them as they are if the version is the same.
  'version/0': processBif([], (process) => binaryOfText(`${process.node.release.pcreVersion} (Beamscope)`)),
  'compile/1': processBif([anyTerm], (process, text) => compile(process, text, NIL)),
  'compile/2': processBif([anyTerm, anyTerm], compile),
  'import/1': bif([anyTerm], importPattern),
  'run/2': processBif([anyTerm, anyTerm], (process, subject, pattern) => run(process, subject, pattern, NIL)),
  'run/3': processBif([anyTerm, anyTerm, anyTerm], (process, subject, pattern, options) =>
    run(process, subject, pattern, options),
  ),
  'internal_run/4': processBif([anyTerm, anyTerm, anyTerm, aBoolean], (process, subject, pattern, options, isFirst) =>
    run(process, subject, pattern, options, isFirst === TRUE),
  ),
  'inspect/2': bif([anyTerm, anyTerm], inspect),
});
