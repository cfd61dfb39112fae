import type { CharacterSet } from './character-set.ts';

/** OTP has PCRE 8 up to release 27, and PCRE2 from 28. */
export type Dialect = 'pcre' | 'pcre2';

export const NEWLINES = ['lf', 'cr', 'crlf', 'anycrlf', 'any', 'nul'] as const;
export type Newline = (typeof NEWLINES)[number];

/** The options of `re:compile/2` that are on or off, under OTP's names. */
export const COMPILE_FLAGS = [
  'anchored',
  'bsr_anycrlf',
  'caseless',
  'dollar_endonly',
  'dotall',
  'dupnames',
  'extended',
  'firstline',
  'multiline',
  'never_utf',
  'no_auto_capture',
  'no_start_optimize',
  'ucp',
  'ungreedy',
  'unicode',
] as const;
export type CompileFlag = (typeof COMPILE_FLAGS)[number];

export interface CompileOptions extends Partial<Record<CompileFlag, boolean>> {
  dialect: Dialect;
  newline: Newline;
  /** `(?xx)`: blanks are also skipped inside classes. */
  extendedClasses?: boolean;
  /** The letters of `(?aD)` and its kin, each of which keeps some types of character to ASCII. */
  asciiTypes?: string;
  /** `(?r)`: no character of ASCII is a case of one outside it. */
  restrictsCases?: boolean;
  turkishCases?: boolean;
  /** `(?X)`: a backslash before a letter without a meaning is an error. */
  strictEscapes?: boolean;
  /** As the options of `re:run/3`. */
  notempty?: boolean;
  notempty_atstart?: boolean;
}

/** Tests of a position. */
export enum Anchor {
  SubjectStart,
  SubjectEnd,
  SubjectEndOrFinalNewline,
  StartOffset,
  Circumflex,
  LineStart,
  Dollar,
  DollarEndOnly,
  LineEnd,
  WordBoundary,
  NotWordBoundary,
  /** The same two under `(?aW)`. */
  AsciiBoundary,
  NotAsciiBoundary,
  /** Comes before a dot where a newline is two characters. */
  NotNewline,
}

/** A group by its number or its name, and where the pattern says so. */
export interface GroupReference {
  readonly group: number | string;
  readonly offset: number;
}

export interface Assertion {
  readonly kind: 'assertion';
  readonly negated: boolean;
  readonly behind: boolean;
  /** Whether matching can backtrack into it. */
  readonly isReentrant?: boolean;
  readonly branches: readonly Expression[];
  readonly offset: number;
}

export type Condition =
  | Assertion
  | { readonly kind: 'captured'; readonly reference: GroupReference }
  /** Without a reference, any recursion counts. */
  | { readonly kind: 'recursing'; readonly reference?: GroupReference }
  | { readonly kind: 'define' };

export type Greed = 'greedy' | 'lazy' | 'possessive';
export type Verb = 'ACCEPT' | 'COMMIT' | 'FAIL' | 'MARK' | 'PRUNE' | 'SKIP' | 'THEN';

export interface Capture {
  readonly kind: 'capture';
  readonly group: number;
  readonly body: Expression;
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Expression;
  readonly min: number;
  readonly max: number;
  readonly greed: Greed;
}

export type Expression =
  | { readonly kind: 'character'; readonly code: number }
  | { readonly kind: 'set'; readonly set: CharacterSet }
  | { readonly kind: 'anyByte' | 'grapheme' | 'resetStart' }
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | { readonly kind: 'sequence' | 'alternation'; readonly items: readonly Expression[] }
  | { readonly kind: 'atomic' | 'scriptRun'; readonly body: Expression }
  | { readonly kind: 'backreference'; readonly reference: GroupReference; readonly caseless: boolean }
  | { readonly kind: 'call'; readonly reference: GroupReference }
  | { readonly kind: 'conditional'; readonly condition: Condition; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: 'verb'; readonly verb: Verb; readonly name: string }
  | Capture
  | Repeat
  | Assertion;

export const sequence = (items: readonly Expression[]): Expression => ({ kind: 'sequence', items });

export const alternation = (items: readonly Expression[]): Expression =>
  items.length === 1 ? items[0] : { kind: 'alternation', items };

export interface Limits {
  matchLimit: number;
  recursionLimit: number;
}

export interface ParsedPattern {
  /** Group 0 is the whole pattern. Where groups share a number, this is the first. */
  readonly groups: readonly Expression[];
  readonly names: ReadonlyMap<string, readonly number[]>;
  /** As the start of the pattern, such as `(*UTF8)`, left them. */
  readonly options: Readonly<CompileOptions>;
  readonly limits: Readonly<Limits>;
  readonly hasVerbs: boolean;
}
