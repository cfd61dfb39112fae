// https://www.erlang.org/doc/apps/stdlib/re.html#module-perl-like-regular-expression-syntax

import { decodeLatin1 } from '@beamscope/term';
import { endOfValidUtf8 } from '../bifs/data/unicode.ts';
import { parseClass } from './classes.ts';
import { UnsupportedSyntax } from './errors.ts';
import { ANY_CHARACTER, backreference, call, literal, NAME_TERMINATORS, notNewline, parseEscape } from './escapes.ts';
import { parseExtendedClass } from './extended-classes.ts';
import { Scanner } from './scanner.ts';
import { parseLeadingSettings, parseOptionLetters } from './settings.ts';
import {
  Anchor,
  alternation,
  type CompileOptions,
  type Condition,
  type Expression,
  type Newline,
  type ParsedPattern,
  sequence,
  type Verb,
} from './syntax.ts';

/** PCRE's own limit, which also bounds our recursion over a pattern. */
const MAX_NESTING = 250;
const MAX_REPEAT = 65535;

const COMMENTS: Record<Newline, RegExp> = {
  lf: /#[^\n]*\n?/y,
  cr: /#[^\r]*\r?/y,
  crlf: /#.*?(\r\n|$)/sy,
  anycrlf: /#[^\r\n]*/y,
  nul: /#[^\0]*/y,
  any: /#[^\n-\r]*/y,
};

/** PCRE2's spelled-out names for `(?=` and its kin. */
const ALPHABETIC_GROUPS = new Map([
  ['pla', '='],
  ['positive_lookahead', '='],
  ['nla', '!'],
  ['negative_lookahead', '!'],
  ['plb', '<='],
  ['positive_lookbehind', '<='],
  ['nlb', '<!'],
  ['negative_lookbehind', '<!'],
  ['napla', '*'],
  ['non_atomic_positive_lookahead', '*'],
  ['naplb', '<*'],
  ['non_atomic_positive_lookbehind', '<*'],
  ['atomic', '>'],
]);

const UNSUPPORTED_GROUP = /\?(R|[+-]?\d+|&\w+)\(|\*(scs|scan_substring):/y;

/** A callout's text lies between two of one mark, or in braces. Inside, the closing mark is written twice. */
const CALLOUT_TEXT = /([`'"^%#$])(?:(?!\1).|\1\1)*\1|\{(?:[^}]|\}\})*\}/sy;
/** What `(?(VERSION>=N.M)...)` is compared with. */
const PCRE2_VERSION = 10.47;

/** Throws `PatternError` or `UnsupportedSyntax`. */
export function parsePattern(source: Uint8Array, given: CompileOptions): ParsedPattern {
  // PCRE 8 takes the pattern as a C string.
  const bytes = given.dialect === 'pcre' && source.includes(0) ? source.subarray(0, source.indexOf(0)) : source;
  const scanner = new Scanner(bytes, decodeLatin1(bytes), given);
  const limits = parseLeadingSettings(scanner);
  const { options } = scanner;
  const validEnd = options.unicode ? endOfValidUtf8(bytes, 0, bytes.length) : bytes.length;
  if (validEnd < bytes.length) throw scanner.error('invalidUtf8', validEnd);
  const parser = new Parser(scanner);
  parser.groups[0] = alternation(parser.branches());
  if (scanner.accept(')')) throw scanner.errorAtLast('unopenedGroup');
  return { groups: parser.groups, names: parser.names, options, limits, hasVerbs: parser.hasVerbs };
}

class Parser {
  readonly groups: Expression[] = [];
  readonly names = new Map<string, number[]>();
  hasVerbs = false;
  private depth = 0;
  private assertionDepth = 0;

  constructor(private readonly scanner: Scanner) {}

  /** With `resetsNumbers`, the groups of each branch are numbered from the same start. */
  branches(resetsNumbers = false): Expression[] {
    const { scanner } = this;
    const firstCount = scanner.groupCount;
    let highestCount = firstCount;
    const branches: Expression[] = [];
    do {
      if (resetsNumbers) scanner.groupCount = firstCount;
      branches.push(this.branch());
      highestCount = Math.max(highestCount, scanner.groupCount);
    } while (scanner.accept('|'));
    scanner.groupCount = highestCount;
    return branches;
  }

  private branch(): Expression {
    const { scanner } = this;
    const items: Expression[] = [];
    for (this.skipIgnored(); !scanner.atEnd && (scanner.isQuoting || !scanner.lookAt(/[|)]/y)); this.skipIgnored()) {
      if (this.repeatCounts() !== undefined) throw scanner.errorAtLast('nothingToRepeat');
      const isGroup = scanner.peek() === '(';
      const item = this.item();
      if (item === undefined) continue;
      const isRepeatable = isGroup ? item.kind !== 'verb' : item.kind !== 'anchor' && item.kind !== 'resetStart';
      items.push(isRepeatable ? this.repeated(item) : item);
    }
    return sequence(items);
  }

  private skipIgnored(): void {
    const { scanner } = this;
    for (;;) {
      if (scanner.skipQuoteMark()) continue;
      if (scanner.isQuoting) return;
      const { extended, newline } = scanner.options;
      if (extended && (scanner.take(/[ \t-\r]+/y) || scanner.take(COMMENTS[newline]))) continue;
      if (!scanner.take(/\(\?#[^)]*/y)) return;
      if (!scanner.accept(')')) throw scanner.error('unclosedComment');
    }
  }

  private repeatCounts(): [min: number, max: number] | undefined {
    const { scanner } = this;
    if (scanner.isQuoting) return undefined;
    if (scanner.accept('*')) return [0, Number.POSITIVE_INFINITY];
    if (scanner.accept('+')) return [1, Number.POSITIVE_INFINITY];
    if (scanner.accept('?')) return [0, 1];
    const start = scanner.at;
    const braces = scanner.take(scanner.isPcre2 ? /\{(?=[ ,]*\d) *(\d*) *(?:, *(\d*) *)?\}/y : /\{(\d+)(?:,(\d*))?\}/y);
    if (braces === undefined) return undefined;
    const min = Number(braces[1]);
    const max = braces[2] === '' ? Number.POSITIVE_INFINITY : Number(braces[2] ?? min);
    if (min > MAX_REPEAT) throw scanner.error('quantifierTooBig', start + 1 + braces[1].length);
    if (max > MAX_REPEAT && braces[2] !== '') throw scanner.error('quantifierTooBig', scanner.at - 1);
    if (max < min) throw scanner.error('quantifierOrder', scanner.at - 1);
    return [min, max];
  }

  private repeated(body: Expression): Expression {
    const { scanner } = this;
    this.skipIgnored();
    const counts = this.repeatCounts();
    if (counts === undefined) return body;
    const [min, max] = counts;
    this.skipIgnored();
    const suffix = scanner.isQuoting ? undefined : scanner.take(/[+?]/y)?.[0];
    const isLazy = (suffix === '?') !== (scanner.options.ungreedy === true);
    return { kind: 'repeat', body, min, max, greed: suffix === '+' ? 'possessive' : isLazy ? 'lazy' : 'greedy' };
  }

  /** `undefined` for what only sets options. */
  private item(): Expression | undefined {
    const { scanner } = this;
    const { options } = scanner;
    if (scanner.isQuoting) return literal(scanner.takeCharacter(), options);
    if (scanner.peek() === '[') return parseClass(scanner);
    if (scanner.accept('(')) return this.parenthesized();
    if (scanner.accept('.')) return options.dotall ? ANY_CHARACTER : notNewline(options);
    if (scanner.accept('^'))
      return { kind: 'anchor', anchor: options.multiline ? Anchor.LineStart : Anchor.Circumflex };
    if (scanner.accept('$')) {
      const atEnd = options.dollar_endonly ? Anchor.DollarEndOnly : Anchor.Dollar;
      return { kind: 'anchor', anchor: options.multiline ? Anchor.LineEnd : atEnd };
    }
    if (!scanner.accept('\\')) return literal(scanner.takeCharacter(), options);
    const escaped = parseEscape(scanner);
    if (escaped.kind === 'resetStart' && scanner.isPcre2 && this.assertionDepth > 0) {
      throw scanner.error('resetInAssertion');
    }
    const { ucp, asciiTypes } = options;
    const isBoundary =
      escaped.kind === 'anchor' && [Anchor.WordBoundary, Anchor.NotWordBoundary].includes(escaped.anchor);
    if (!(isBoundary && ucp && asciiTypes?.includes('W'))) return escaped;
    return {
      kind: 'anchor',
      anchor: escaped.anchor === Anchor.WordBoundary ? Anchor.AsciiBoundary : Anchor.NotAsciiBoundary,
    };
  }

  /** The branches up to the closing parenthesis, where the options of before come back. */
  private body(options = this.scanner.options, resetsNumbers = false): Expression[] {
    const { scanner } = this;
    const outer = scanner.options;
    scanner.options = options;
    if (++this.depth > MAX_NESTING) throw scanner.error('nestedTooDeeply');
    const branches = this.branches(resetsNumbers);
    this.depth--;
    if (!scanner.accept(')')) throw scanner.error('unclosedGroup');
    scanner.options = outer;
    return branches;
  }

  private parenthesized(): Expression | undefined {
    const { scanner } = this;
    const unsupported = scanner.isPcre2 ? scanner.lookAt(UNSUPPORTED_GROUP) : undefined;
    if (unsupported !== undefined) throw new UnsupportedSyntax(`(${unsupported[0]}`);
    const special = this.assertionOrAtomic();
    if (special !== undefined) return special;
    if (scanner.isPcre2 && scanner.accept('?[')) return parseExtendedClass(scanner);
    const scriptRun = scanner.isPcre2 ? scanner.take(/\*(a?sr|(?:atomic_)?script_run):/y)?.[1] : undefined;
    if (scriptRun !== undefined) {
      const body = alternation(this.body());
      return { kind: 'scriptRun', body: scriptRun.startsWith('a') ? { kind: 'atomic', body } : body };
    }
    if (scanner.take(/\*(?=[a-z:])/iy)) return this.verb();
    if (!scanner.accept('?')) return scanner.options.no_auto_capture ? alternation(this.body()) : this.capture();
    if (scanner.accept('|')) return alternation(this.body(scanner.options, true));
    if (scanner.accept('(')) return this.conditional();
    if (scanner.accept('C')) return this.callout();
    if (scanner.accept('P=')) return backreference(scanner, scanner.takeName(')'));
    if (scanner.take(/P>|&/y)) return call(scanner, scanner.takeName(')'));
    const opener = scanner.take(/P?<|'/y)?.[0];
    if (opener === '<' && !scanner.lookAt(/\w/y)) throw scanner.error('afterLessThan');
    if (opener !== undefined) return this.capture(scanner.takeName(NAME_TERMINATORS[opener.slice(-1)]));
    if (scanner.accept('P')) throw scanner.errorAtNext('afterP');
    const called = scanner.take(/R|[+-]?\d+/y)?.[0];
    if (called !== undefined) {
      const group = called === 'R' ? 0 : scanner.groupNumberOf(called);
      if (!scanner.accept(')')) throw scanner.error('unclosedCall');
      return call(scanner, group);
    }
    if (scanner.accept('+')) throw scanner.errorAtNext('digitAfterPlus');
    const options = parseOptionLetters(scanner);
    if (scanner.accept(':')) return alternation(this.body(options));
    scanner.accept(')');
    scanner.options = options;
    return undefined;
  }

  private assertionOrAtomic(): Expression | undefined {
    const { scanner } = this;
    const start = scanner.at - 1;
    let mark = scanner.take(scanner.isPcre2 ? /\?(<?[=!*]|>)/y : /\?(<?[=!]|>)/y)?.[1];
    if (mark === undefined && scanner.isPcre2) {
      mark = ALPHABETIC_GROUPS.get(scanner.lookAt(/\*(\w+):/y)?.[1] ?? '');
      if (mark !== undefined) scanner.take(/\*\w+:/y);
    }
    if (mark === undefined) return undefined;
    if (mark === '>') return { kind: 'atomic', body: alternation(this.body()) };
    this.assertionDepth++;
    const branches = this.body();
    this.assertionDepth--;
    const offset = scanner.isPcre2 ? start : scanner.at - 1;
    const [negated, isReentrant, behind] = [mark.endsWith('!'), mark.endsWith('*'), mark.startsWith('<')];
    return { kind: 'assertion', negated, isReentrant, behind, branches, offset };
  }

  private capture(name?: string): Expression {
    const group = ++this.scanner.groupCount;
    if (name !== undefined) this.addName(name, group);
    const capture: Expression = { kind: 'capture', group, body: alternation(this.body()) };
    this.groups[group] ??= capture;
    return capture;
  }

  private addName(name: string, group: number): void {
    const { scanner } = this;
    const groups = this.names.get(name) ?? [];
    if (groups.includes(group)) return;
    if (groups.length > 0 && !scanner.options.dupnames) throw scanner.errorAtLast('duplicateName');
    if ([...this.names.values()].some((named) => named.includes(group))) throw scanner.errorAtLast('differentNames');
    this.names.set(name, [...groups, group]);
  }

  /** OTP sets no callout function, so a callout does nothing. */
  private callout(): undefined {
    const { scanner } = this;
    const number = scanner.isPcre2 && scanner.take(CALLOUT_TEXT) ? 0 : Number(scanner.take(/\d*/y)?.[0]);
    if (scanner.peek() !== ')') throw scanner.error('unclosedCallout');
    if (number > 255) throw scanner.error('calloutTooBig');
    scanner.at++;
    return undefined;
  }

  private verb(): Expression {
    const { scanner } = this;
    const [, word, name = ''] = scanner.take(/([a-z]*)(?::([^)]*))?/iy) as RegExpExecArray;
    const verb = word === '' ? 'MARK' : word === 'F' ? 'FAIL' : word;
    if (!/^(ACCEPT|COMMIT|FAIL|MARK|PRUNE|SKIP|THEN)$/.test(verb) || scanner.peek() !== ')') {
      throw scanner.error('unknownVerb');
    }
    if (verb === 'MARK' && name === '') throw scanner.error('markArgument');
    if (name !== '' && !scanner.isPcre2 && /ACCEPT|COMMIT|FAIL/.test(verb)) throw scanner.error('verbArgument');
    scanner.at++;
    this.hasVerbs = true;
    return { kind: 'verb', verb: verb as Verb, name };
  }

  private conditional(): Expression {
    const { scanner } = this;
    const start = scanner.at - 3;
    const condition = this.condition();
    const [yes, no, extra] = this.body();
    if (condition.kind === 'define' && no !== undefined) {
      throw scanner.error('defineBranches', scanner.isPcre2 ? start + 3 : scanner.at - 1);
    }
    if (extra !== undefined) throw scanner.error('tooManyBranches', scanner.isPcre2 ? start : scanner.at - 1);
    return { kind: 'conditional', condition, yes, no: no ?? sequence([]) };
  }

  private condition(): Condition {
    const { scanner } = this;
    scanner.take(/\?C\d*\)\(/y);
    if (scanner.lookAt(/[?*]/y)) {
      const start = scanner.at;
      if (scanner.isPcre2 && scanner.take(/\*(napl[ab]|non_atomic_\w+)(?=:)/y))
        throw scanner.error('assertionExpected');
      const assertion = this.assertionOrAtomic();
      if (assertion?.kind !== 'assertion' || assertion.isReentrant) throw scanner.error('assertionExpected', start);
      return assertion;
    }
    if (scanner.accept('DEFINE)')) return { kind: 'define' };
    const version = scanner.isPcre2 ? scanner.take(/VERSION(>?)=(\d+(?:\.\d\d?)?)\)/y) : undefined;
    if (version !== undefined) {
      const holds = version[1] === '>' ? PCRE2_VERSION >= Number(version[2]) : PCRE2_VERSION === Number(version[2]);
      return { kind: 'assertion', negated: !holds, behind: false, branches: [sequence([])], offset: scanner.at };
    }
    const recursion = scanner.take(/R(?:(\d+)|&(\w+))?\)/y);
    if (recursion !== undefined) {
      const group = recursion[1] === undefined ? recursion[2] : Number(recursion[1]);
      return { kind: 'recursing', reference: group ? { group, offset: scanner.at - 1 } : undefined };
    }
    const found = scanner.take(/([+-]?\d+)|<(\w+)>|'(\w+)'|(\w+)/y);
    if (found === undefined || !scanner.accept(')')) throw scanner.error('malformedCondition');
    const group = found[1] === undefined ? (found[2] ?? found[3] ?? found[4]) : scanner.groupNumberOf(found[1]);
    if (group === 0) throw scanner.error('zeroCondition', scanner.isPcre2 ? scanner.at - 1 : scanner.at);
    return { kind: 'captured', reference: { group, offset: scanner.at } };
  }
}
