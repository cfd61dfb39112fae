import {
  Atom,
  Bitstring,
  bytesOf,
  Cons,
  decodeUtf8,
  formatAtom,
  formatTerm,
  HashMap,
  isNumber,
  isPrintableLatin1,
  isTuple,
  NativeRecord,
  NIL,
  Pid,
  quote,
  sliceBits,
  type Term,
  TermMap,
  type Tuple,
} from '@beamscope/term';
import type { Language, PreviewPart } from '../api.ts';

/** How terms are to be shown. */
export interface Notation {
  /** Erlang, unless it says otherwise. */
  readonly language?: Language;
  readonly strings: boolean;
  /** The field names of the record that a tuple is, if it is one. */
  fieldsOf(tuple: Tuple): readonly string[] | undefined;
}

export const ELLIPSIS = '…';
/** A nested term may use this share of the room that is left, so that those after it still show. */
const NESTED_SHARE = 0.6;
const LEAST_NESTED_ROOM = 24;
const STRING_SAMPLE = 10_000;

/** Writes terms in Erlang's syntax. */
export class PreviewWriter {
  readonly parts: PreviewPart[] = [];
  protected readonly separator: string = ',';
  private length = 0;

  constructor(protected readonly notation: Notation) {}

  put(kind: PreviewPart['kind'], text: string): void {
    this.length += text.length;
    const last = this.parts.at(-1);
    if (kind === 'punctuation' && last?.kind === kind)
      this.parts[this.parts.length - 1] = { kind, text: last.text + text };
    else this.parts.push({ kind, text });
  }

  callee(module: Atom, name: Atom): string {
    return `${formatAtom(module)}:${formatAtom(name)}`;
  }

  /** `end` is the length at which the whole preview is to stop. */
  term(term: Term, end: number): void {
    const room = this.roomUntil(end);
    const fields = isTuple(term) ? this.notation.fieldsOf(term) : undefined;
    if (isTuple(term) && fields)
      this.record(
        formatTerm(term[0]),
        fields.map((field) => Atom.named(field)),
        term.slice(1),
        end,
      );
    else if (term instanceof NativeRecord)
      this.record(
        `${formatAtom(term.shape.module)}:${formatAtom(term.shape.name)}`,
        term.shape.fields,
        term.values,
        end,
      );
    else if (isTuple(term)) this.elements('{', term, '}', end);
    else if (term instanceof Cons && this.notation.strings && isString(term)) this.string(term, room);
    else if (term instanceof Cons) this.list(term, end, room);
    else if (term instanceof TermMap) this.map(term, end);
    else if (term instanceof Bitstring) this.bitstring(term, room);
    else this.put(kindOfLeaf(term), withEllipsis(formatTerm(term), Math.max(room, 60)));
  }

  elements(open: string, elements: readonly Term[], close: string, end: number): void {
    this.items(open, elements.length, close, end, (index, itemEnd) => this.term(elements[index], itemEnd));
  }

  protected roomUntil(end: number): number {
    return Math.max(end - this.length, LEAST_NESTED_ROOM);
  }

  protected items(open: string, count: number, close: string, end: number, item: (index: number, end: number) => void) {
    this.put('punctuation', open);
    for (let index = 0; index < count; index++) {
      if (index > 0) this.put('punctuation', this.separator);
      const room = end - this.length;
      if (room <= 0) {
        this.put('punctuation', ELLIPSIS);
        break;
      }
      const share = index === count - 1 ? room : Math.max(room * NESTED_SHARE, Math.min(room, LEAST_NESTED_ROOM));
      item(index, this.length + Math.floor(share));
    }
    this.put('punctuation', close);
  }

  private record(name: string, fields: readonly Atom[], values: readonly Term[], end: number): void {
    this.put('record', `#${name}`);
    this.items('{', fields.length, '}', end, (index, itemEnd) => {
      this.put('field', formatAtom(fields[index]));
      this.put('punctuation', ' = ');
      this.term(values[index], itemEnd);
    });
  }

  private map(map: TermMap, end: number): void {
    const entries = leadingEntries(map, end - this.length);
    this.items('#{', map.size, '}', end, (index, itemEnd) => {
      this.term(entries[index][0], itemEnd);
      this.put('punctuation', ' => ');
      this.term(entries[index][1], itemEnd);
    });
  }

  private string(list: Cons, room: number): void {
    const text = String.fromCodePoint(...(leadingElements(list, room).elements as number[]));
    this.put('string', quote(withEllipsis(text, room), '"'));
  }

  protected list(list: Cons, end: number, room: number): void {
    const { elements, rest } = leadingElements(list, room);
    this.elements('[', elements, '', end);
    if (rest !== NIL && !(rest instanceof Cons)) {
      this.put('punctuation', this.separator === ',' ? '|' : ' | ');
      if (this.length < end) this.term(rest, end);
      else this.put('punctuation', ELLIPSIS);
    }
    this.put('punctuation', ']');
  }

  private bitstring(bits: Bitstring, room: number): void {
    const text = this.notation.strings ? leadingText(bits, room) : undefined;
    if (text === undefined) {
      const bytes = formatTerm(bits, { maxLength: room + 4 }).replace(/,?[^,]*\.\.\.$/, `,${ELLIPSIS}>>`);
      this.put('number', bytes);
      return;
    }
    this.put('punctuation', '<<');
    this.put('string', quote(withEllipsis(text, room), '"'));
    this.put('punctuation', /[^ -~\s]/.test(text) ? '/utf8>>' : '>>');
  }
}

export function kindOfLeaf(term: Term): PreviewPart['kind'] {
  if (term instanceof Atom) return 'atom';
  if (term instanceof Pid) return 'pid';
  if (term === NIL) return 'punctuation';
  return isNumber(term) ? 'number' : 'opaque';
}

export const withEllipsis = (text: string, room: number): string =>
  text.length > room ? text.slice(0, room).replace(/[\ud800-\udbff]$/, '') + ELLIPSIS : text;

/** All of them, or more than there is room for. */
export function leadingElements(list: Cons, room: number): { elements: Term[]; rest: Term } {
  const elements: Term[] = [];
  let rest: Term = list;
  for (; rest instanceof Cons && elements.length <= room; rest = rest.tail) elements.push(rest.head);
  return { elements, rest };
}

export function leadingEntries(map: TermMap, room: number): (readonly [Term, Term])[] {
  if (!(map instanceof HashMap)) return map.entries();
  const entries: [Term, Term][] = [];
  for (let part = 0; part < map.partCount && entries.length <= room; part++)
    map.forEachInPart(part, (key, value) => entries.push([key, value]));
  return entries;
}

/** A very long list is judged by its beginning, which is all that shows. */
function isString(list: Cons): boolean {
  let rest: Term = list;
  for (let count = 0; count < STRING_SAMPLE; count++, rest = rest.tail) {
    if (!(rest instanceof Cons && typeof rest.head === 'number' && isPrintableLatin1(rest.head))) return rest === NIL;
  }
  return true;
}

/** All of a binary that is printable UTF-8, or more of it than there is room for. */
export function leadingText(bits: Bitstring, room: number): string | undefined {
  if (bits.bitSize === 0 || bits.bitSize % 8 !== 0) return undefined;
  const bytes = bytesOf(sliceBits(bits, 0, Math.min(bits.bitSize, (room + 2) * 32)));
  let end = bytes.length;
  // The cut may fall inside a character.
  if (end * 8 < bits.bitSize) while (end > 0 && (bytes[--end] & 0xc0) === 0x80);
  const text = decodeUtf8(bytes, 0, end);
  return text && !/[^\P{C}\t\n\r]/u.test(text) ? text : undefined;
}
