import { readUtf8, utf8SizeOf } from '@beamscope/term';
import { among, type CharacterSet, casesOf, isVerticalSpace } from './character-set.ts';
import type { Program } from './program.ts';
import { Anchor, type CompileOptions, type Limits } from './syntax.ts';

/** The options of `re:run/3` that act on one search, under OTP's names. */
export const RUN_FLAGS = ['anchored', 'notbol', 'noteol', 'notempty', 'notempty_atstart'] as const;

export interface RunOptions extends Limits, Partial<Record<(typeof RUN_FLAGS)[number], boolean>> {
  offset: number;
}

/** What the functions below give in place of a position. */
export const NO_MATCH = -1;

const CR = 13;
const LF = 10;

const isControl = among('\\p{Cc}\\p{Zl}\\p{Zp}');
const extendsGrapheme = among('\\p{M}\\u200c\\u200d');
const isEmojiModifier = among('\\p{Emoji_Modifier}\\u{e0020}-\\u{e007f}');
const isPictograph = among('\\p{Extended_Pictographic}');
const isRegionalIndicator = among('\\p{Regional_Indicator}');
const ZERO_WIDTH_JOINER = 0x200d;

/** The parts of a Hangul syllable that a character holds: leading consonant, vowel, trailing consonant. */
function hangulParts(code: number): string {
  if (code >= 0xac00 && code <= 0xd7a3) return (code - 0xac00) % 28 === 0 ? 'LV' : 'LVT';
  if (code < 0x1100 || code > 0x11ff) return '';
  return code < 0x1160 ? 'L' : code < 0x11a8 ? 'V' : 'T';
}

const HANGUL_JOINS = ['LL', 'LV', 'VV', 'VT', 'TT'];

/** The text that is searched, and all tests of it that need no backtracking. Positions are in bytes. */
export class Subject {
  readonly end: number;
  readonly isUnicode: boolean;
  private readonly options: CompileOptions;

  constructor(
    readonly bytes: Uint8Array,
    private readonly program: Program,
    private readonly run: RunOptions,
  ) {
    this.end = bytes.length;
    this.options = program.pattern.options;
    this.isUnicode = this.options.unicode === true;
  }

  /** After `\C` has split a character, its other bytes stand for themselves. */
  characterAt(at: number): number {
    const byte = this.bytes[at];
    if (byte < 0x80 || !this.isUnicode) return byte;
    const code = readUtf8(this.bytes, at, this.end);
    return code < 0 ? byte : code;
  }

  after(at: number): number {
    let next = at + 1;
    if (this.isUnicode) while (next < this.end && (this.bytes[next] & 0xc0) === 0x80) next++;
    return next;
  }

  before(at: number): number {
    let previous = at - 1;
    if (this.isUnicode) while (previous > 0 && (this.bytes[previous] & 0xc0) === 0x80) previous--;
    return previous;
  }

  stepBack(from: number, count: number): number {
    let at = from;
    for (let left = count; left > 0 && at >= 0; left--) at = this.before(at);
    return at < 0 ? NO_MATCH : at;
  }

  matchOne(set: CharacterSet, at: number): number {
    if (at >= this.end) return NO_MATCH;
    const byte = this.bytes[at];
    if (byte < 0x80 || !this.isUnicode) return set.table[byte] === 1 ? at + 1 : NO_MATCH;
    return set.has(this.characterAt(at)) ? this.after(at) : NO_MATCH;
  }

  matchExactly(set: CharacterSet, from: number, count: number): number {
    let at = from;
    for (let left = count; left > 0 && at !== NO_MATCH; left--) at = this.matchOne(set, at);
    return at;
  }

  matchUpTo(set: CharacterSet, from: number, count: number): number {
    const { bytes, end, isUnicode } = this;
    const { table } = set;
    let at = from;
    for (let left = count; left > 0 && at < end; left--) {
      const byte = bytes[at];
      if (byte < 0x80 || !isUnicode) {
        if (table[byte] === 0) break;
        at++;
      } else if (set.has(this.characterAt(at))) at = this.after(at);
      else break;
    }
    return at;
  }

  /** Matches the text between `start` and `stop` once more. */
  matchAgain(start: number, stop: number, from: number, caseless: boolean): number {
    let at = from;
    for (let earlier = start; earlier < stop; earlier = this.after(earlier), at = this.after(at)) {
      if (at >= this.end) return NO_MATCH;
      const wanted = this.characterAt(earlier);
      const found = this.characterAt(at);
      if (wanted !== found && !(caseless && casesOf(wanted, this.options).includes(found))) return NO_MATCH;
    }
    return at;
  }

  /** An extended grapheme cluster. PCRE 8 is older than the rules for emoji. */
  matchGrapheme(from: number): number {
    if (from >= this.end) return NO_MATCH;
    if (this.isCrlfAt(from)) return from + 2;
    const knowsEmoji = this.options.dialect === 'pcre2';
    const first = this.characterAt(from);
    let last = first;
    let at = this.after(from);
    for (; at < this.end && !isControl(first); at = this.after(at)) {
      const next = this.characterAt(at);
      const isFlag = isRegionalIndicator(last) && isRegionalIndicator(next);
      const joins =
        extendsGrapheme(next) ||
        HANGUL_JOINS.includes(hangulParts(last).slice(-1) + hangulParts(next).slice(0, 1)) ||
        (isFlag && (!knowsEmoji || at === from + utf8SizeOf(first))) ||
        (knowsEmoji && isEmojiModifier(next)) ||
        (knowsEmoji && last === ZERO_WIDTH_JOINER && isPictograph(first) && isPictograph(next));
      if (!joins) break;
      last = next;
    }
    return at;
  }

  charactersBetween(start: number, end: number): number[] {
    const codes: number[] = [];
    for (let at = start; at < end; at = this.after(at)) codes.push(this.characterAt(at));
    return codes;
  }

  isCrlfAt(at: number): boolean {
    return at >= 0 && at + 1 < this.end && this.bytes[at] === CR && this.bytes[at + 1] === LF;
  }

  /** The position after a newline that begins here. */
  matchNewline(at: number): number {
    if (at >= this.end) return NO_MATCH;
    const { newline } = this.options;
    const code = this.characterAt(at);
    if (newline === 'nul') return code === 0 ? at + 1 : NO_MATCH;
    if (newline === 'lf' || newline === 'cr') return code === (newline === 'lf' ? LF : CR) ? at + 1 : NO_MATCH;
    if (this.isCrlfAt(at)) return at + 2;
    if (newline === 'crlf') return NO_MATCH;
    return code === CR || code === LF || (newline === 'any' && isVerticalSpace(code)) ? this.after(at) : NO_MATCH;
  }

  private followsNewline(at: number): boolean {
    if (this.options.newline === 'crlf') return this.isCrlfAt(at - 2);
    return this.matchNewline(this.before(at)) !== NO_MATCH;
  }

  private isWordAt(at: number): boolean {
    return at >= 0 && at < this.end && this.program.wordCharacters.has(this.characterAt(at));
  }

  holds(anchor: Anchor, at: number): boolean {
    const { end, run } = this;
    switch (anchor) {
      case Anchor.SubjectStart:
        return at === 0;
      case Anchor.SubjectEnd:
        return at === end;
      case Anchor.SubjectEndOrFinalNewline:
        return at === end || this.matchNewline(at) === end;
      case Anchor.StartOffset:
        return at === run.offset;
      case Anchor.Circumflex:
        return at === 0 && !run.notbol;
      case Anchor.LineStart:
        return at === 0 ? !run.notbol : at < end && this.followsNewline(at);
      case Anchor.Dollar:
        return !run.noteol && (at === end || this.matchNewline(at) === end);
      case Anchor.DollarEndOnly:
        return !run.noteol && at === end;
      case Anchor.LineEnd:
        return at === end ? !run.noteol : this.matchNewline(at) !== NO_MATCH;
      case Anchor.WordBoundary:
        return this.isWordAt(this.before(at)) !== this.isWordAt(at);
      case Anchor.NotWordBoundary:
        return this.isWordAt(this.before(at)) === this.isWordAt(at);
      case Anchor.AsciiBoundary:
      case Anchor.NotAsciiBoundary: {
        const [before, after] = [this.before(at), at].map((place) => this.bytes[place] < 0x80 && this.isWordAt(place));
        return (before !== after) === (anchor === Anchor.AsciiBoundary);
      }
      case Anchor.NotNewline:
        return this.matchNewline(at) === NO_MATCH;
    }
  }
}
