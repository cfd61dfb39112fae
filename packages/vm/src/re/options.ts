import { Atom, elementsOf, isTuple, type Term } from '@beamscope/term';
import { DEFAULT_LIMIT } from './settings.ts';
import { RUN_FLAGS, type RunOptions } from './subject.ts';
import { COMPILE_FLAGS, type CompileOptions, type Dialect, NEWLINES } from './syntax.ts';

/** An option list of `re:compile/2` or `re:run/3`. */
export interface Options {
  readonly compile: CompileOptions;
  readonly run: RunOptions;
  /** Those of `compile` that PCRE 8 also takes when it runs a compiled pattern. */
  readonly lineEnds: Partial<CompileOptions>;
  /** Which groups to give, and in which form. They are checked later. */
  captured?: Term;
  captureType?: Term;
  global?: boolean;
  report_errors?: boolean;
  export?: boolean;
  hasCompileOnly?: boolean;
  hasRunOnly?: boolean;
}

const isAmong = <Name extends string>(names: readonly Name[], name: string): name is Name =>
  (names as readonly string[]).includes(name);

const NUMBERED = new Map<string, 'offset' | 'matchLimit' | 'recursionLimit'>([
  ['offset', 'offset'],
  ['match_limit', 'matchLimit'],
  ['match_limit_recursion', 'recursionLimit'],
]);

export function parseOptions(list: Term, dialect: Dialect): Options | undefined {
  const options: Options = {
    compile: { dialect, newline: 'lf' },
    run: { offset: 0, matchLimit: DEFAULT_LIMIT, recursionLimit: DEFAULT_LIMIT },
    lineEnds: {},
  };
  const isValid = elementsOf(list)?.every((option) =>
    option instanceof Atom ? addFlag(options, option.name) : addTuple(options, option, dialect),
  );
  Object.assign(options.compile, options.lineEnds);
  return isValid ? options : undefined;
}

function addFlag(options: Options, name: string): boolean {
  if (name === 'anchored') {
    options.compile.anchored = true;
    options.run.anchored = true;
  } else if (name === 'bsr_anycrlf' || name === 'bsr_unicode') options.lineEnds.bsr_anycrlf = name === 'bsr_anycrlf';
  else if (isAmong(COMPILE_FLAGS, name)) {
    options.compile[name] = true;
    options.hasCompileOnly = true;
  } else if (isAmong(RUN_FLAGS, name)) {
    options.run[name] = true;
    options.hasRunOnly = true;
  } else if (name === 'global' || name === 'report_errors') {
    options[name] = true;
    options.hasRunOnly = true;
  } else if (name === 'export' && options.compile.dialect === 'pcre2') options.export = true;
  else return false;
  return true;
}

function addTuple(options: Options, option: Term, dialect: Dialect): boolean {
  if (!isTuple(option) || !(option[0] instanceof Atom)) return false;
  const [{ name }, value, captureType] = option;
  if (name === 'capture' && (option.length === 2 || option.length === 3)) {
    Object.assign(options, { captured: value, captureType, hasRunOnly: true });
    return true;
  }
  if (option.length !== 2) return false;
  if (name === 'newline' && value instanceof Atom && isAmong(NEWLINES, value.name)) {
    options.lineEnds.newline = value.name;
    return value.name !== 'nul' || dialect === 'pcre2';
  }
  const field = NUMBERED.get(name);
  if (field === undefined || typeof value !== 'number' || value < 0 || value >= 2 ** 31) return false;
  options.run[field] = value;
  options.hasRunOnly = true;
  return true;
}
