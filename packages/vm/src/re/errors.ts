import type { Dialect } from './syntax.ts';

/** The wording of PCRE, and of PCRE2 where it differs. */
const MESSAGES = {
  backslashAtEnd: ['\\ at end of pattern'],
  controlAtEnd: ['\\c at end of pattern'],
  controlNotAscii: [
    '\\c must be followed by an ASCII character',
    '\\c must be followed by a printable ASCII character',
  ],
  unknownEscape: ['unrecognized character follows \\'],
  perlEscape: [
    'PCRE does not support \\L, \\l, \\N{name}, \\U, or \\u',
    'PCRE2 does not support \\F, \\L, \\l, \\N{name}, \\U, or \\u',
  ],
  codeTooLarge: [
    'character value in \\x{} or \\o{} is too large',
    'character code point value in \\x{} or \\o{} is too large',
  ],
  octalTooLarge: ['octal value is greater than \\377 in 8-bit non-UTF-8 mode'],
  surrogate: ['disallowed Unicode code point (>= 0xd800 && <= 0xdfff)'],
  digitsMissing: ['digits missing in \\x{} or \\o{}', 'digits missing after \\x or in \\x{} or \\o{} or \\N{U+}'],
  octalBrace: ['missing opening brace after \\o'],
  notOctal: ['non-octal character in \\o{} (closing brace missing?)'],
  notHex: ['non-hex character in \\x{} (closing brace missing?)'],
  malformedProperty: ['malformed \\P or \\p sequence'],
  unknownProperty: ['unknown property name after \\P or \\p', 'unknown property after \\P or \\p'],
  quantifierOrder: ['numbers out of order in {} quantifier'],
  quantifierTooBig: ['number too big in {} quantifier'],
  nothingToRepeat: ['nothing to repeat', 'quantifier does not follow a repeatable item'],
  unclosedClass: ['missing terminating ] for character class'],
  rangeOrder: ['range out of order in character class'],
  invalidRange: ['invalid range in character class'],
  escapeInClass: ['escape sequence is invalid in character class'],
  notNewlineInClass: ['\\N is not supported in a class'],
  posixOutsideClass: ['POSIX named classes are supported only within a class'],
  unknownPosixClass: ['unknown POSIX class name'],
  collatingElement: ['POSIX collating elements are not supported'],
  emptyExtendedClass: ['empty expression in extended character class'],
  unclosedExtendedClass: ['terminating ] with no following closing parenthesis in (?[...]'],
  bareInExtendedClass: ['unexpected character in (?[...]) extended character class'],
  operandMissing: ['expected operand after operator in extended character class'],
  operatorMissing: ['unexpected expression in extended character class (no preceding operator)'],
  unexpectedOperator: ['unexpected operator in extended character class (no preceding operand)'],
  unclosedGroup: ['missing )', 'missing closing parenthesis'],
  unopenedGroup: ['unmatched parentheses', 'unmatched closing parenthesis'],
  unclosedComment: ['missing ) after comment', 'missing ) after (?# comment'],
  nestedTooDeeply: ['parentheses are too deeply nested'],
  unknownOption: ['unrecognized character after (? or (?-'],
  afterLessThan: ['unrecognized character after (?<', 'subpattern name expected'],
  afterP: ['unrecognized character after (?P'],
  digitAfterPlus: ['digit expected after (?+'],
  unclosedCall: [
    '(?R or (?[+-]digits must be followed by )',
    '(?R (recursive pattern call) must be followed by a closing parenthesis',
  ],
  endlessRecursion: ['recursive call could loop indefinitely'],
  calloutTooBig: ['number after (?C is > 255', 'number after (?C is greater than 255'],
  unclosedCallout: ['closing ) for (?C expected', 'closing parenthesis for (?C expected'],
  noSuchGroup: ['reference to non-existent subpattern'],
  zeroReference: ['a numbered reference must not be zero', 'reference to non-existent subpattern'],
  malformedG: ['\\g is not followed by a braced, angle-bracketed, or quoted name/number or by a plain number'],
  malformedK: ['\\k is not followed by a braced, angle-bracketed, or quoted name'],
  nameExpected: ['subpattern name expected'],
  nameStartsWithDigit: ['group name must start with a non-digit', 'subpattern name must start with a non-digit'],
  nameTooLong: [
    'subpattern name is too long (maximum 32 characters)',
    'subpattern name is too long (maximum 128 code units)',
  ],
  unclosedName: [
    'syntax error in subpattern name (missing terminator)',
    'syntax error in subpattern name (missing terminator?)',
  ],
  duplicateName: [
    'two named subpatterns have the same name',
    'two named subpatterns have the same name (PCRE2_DUPNAMES not set)',
  ],
  differentNames: ['different names for subpatterns of the same number are not allowed'],
  malformedCondition: ['malformed number or name after (?(', 'missing closing parenthesis for condition'],
  zeroCondition: ['invalid condition (?(0)', 'reference to non-existent subpattern'],
  assertionExpected: ['assertion expected after (?( or (?(?C)', 'atomic assertion expected after (?( or (?(?C)'],
  tooManyBranches: [
    'conditional group contains more than two branches',
    'conditional subpattern contains more than two branches',
  ],
  defineBranches: ['DEFINE group contains more than one branch', 'DEFINE subpattern contains more than one branch'],
  lookbehindLength: ['lookbehind assertion is not fixed length', 'length of lookbehind assertion is not limited'],
  lookbehindTooLong: ['branch too long in variable-length lookbehind assertion'],
  byteInLookbehind: [
    '\\C not allowed in lookbehind assertion',
    '\\C is not allowed in a lookbehind assertion in UTF-8 mode',
  ],
  resetInAssertion: ['\\K is not allowed in lookarounds (but see PCRE2_EXTRA_ALLOW_LOOKAROUND_BSK)'],
  unknownVerb: ['(*VERB) not recognized or malformed'],
  verbArgument: ['an argument is not allowed for (*ACCEPT), (*FAIL), or (*COMMIT)'],
  markArgument: ['(*MARK) must have an argument'],
  invalidUtf8: ['invalid UTF-8 string', 'UTF-8 error: illegal byte (0xfe or 0xff)'],
  utfDisabled: ['setting UTF is disabled by the application', 'using UTF is disabled by the application'],
  tooLarge: ['regular expression is too large'],
} satisfies Record<string, [string] | [string, string]>;

export type Fault = keyof typeof MESSAGES;

/** Thrown inside the parser and the compiler. `compilePattern` returns it. */
export class PatternError extends Error {
  constructor(
    fault: Fault,
    dialect: Dialect,
    /** In bytes. */
    readonly offset: number,
  ) {
    super(MESSAGES[fault].at(dialect === 'pcre' ? 0 : -1));
  }
}

/** Syntax of PCRE2 that we lack, by its name. */
export class UnsupportedSyntax extends Error {}
