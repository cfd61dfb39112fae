import { readUtf8, utf8SizeOf } from '@beamscope/term';
import { type Fault, PatternError } from './errors.ts';
import type { CompileOptions } from './syntax.ts';

/** A place in a pattern, and the options in force there. Positions are in bytes. */
export class Scanner {
  at = 0;
  /** Inside `\Q...\E`. */
  isQuoting = false;
  /** How many capturing groups have been opened. */
  groupCount = 0;

  constructor(
    private readonly bytes: Uint8Array,
    /** One character for each byte. */
    private readonly text: string,
    public options: CompileOptions,
  ) {}

  get isPcre2(): boolean {
    return this.options.dialect === 'pcre2';
  }

  get atEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** The empty string at the end. */
  peek(): string {
    return this.text.charAt(this.at);
  }

  accept(expected: string): boolean {
    const isThere = this.text.startsWith(expected, this.at);
    if (isThere) this.at += expected.length;
    return isThere;
  }

  /** `syntax` must be sticky. */
  lookAt(syntax: RegExp): RegExpExecArray | undefined {
    syntax.lastIndex = this.at;
    return syntax.exec(this.text) ?? undefined;
  }

  take(syntax: RegExp): RegExpExecArray | undefined {
    const found = this.lookAt(syntax);
    this.at += found?.[0].length ?? 0;
    return found;
  }

  takeCharacter(): number {
    if (!this.options.unicode) return this.bytes[this.at++];
    const code = readUtf8(this.bytes, this.at, this.bytes.length);
    this.at += utf8SizeOf(code);
    return code;
  }

  /** Passes a `\Q` or `\E`. */
  skipQuoteMark(): boolean {
    if (this.accept('\\E')) this.isQuoting = false;
    else if (!this.isQuoting && this.accept('\\Q')) this.isQuoting = true;
    else return false;
    return true;
  }

  /** A group's name, and the character that ends it. */
  takeName(terminator: string): string {
    if (this.lookAt(/\d/y)) throw this.errorAtNext('nameStartsWithDigit');
    const name = this.take(/\w*/y)?.[0] ?? '';
    if (name.length > (this.isPcre2 ? 128 : 32)) throw this.error('nameTooLong');
    if (name === '') throw this.error('nameExpected');
    if (!this.accept(terminator)) throw this.error('unclosedName');
    return name;
  }

  /** The number of a group, which a sign makes relative to this place. */
  groupNumberOf(text: string): number {
    const number = Number(text);
    if (text[0] !== '+' && text[0] !== '-') return number;
    if (number === 0) throw this.error('zeroReference');
    const group = this.groupCount + (number < 0 ? number + 1 : number);
    if (group <= 0) throw this.error('noSuchGroup');
    return group;
  }

  error(fault: Fault, offset = this.at): PatternError {
    return new PatternError(fault, this.options.dialect, offset);
  }

  // PCRE 8 points at the character that is wrong, and PCRE2 just after it.

  errorAtLast(fault: Fault): PatternError {
    return this.error(fault, this.isPcre2 ? this.at : this.at - 1);
  }

  errorAtNext(fault: Fault): PatternError {
    return this.error(fault, this.isPcre2 && !this.atEnd ? this.at + 1 : this.at);
  }
}
