import { type Atom, atom, Bitstring, Cons, isTuple, NIL, Pid, type Term, TermMap } from '@beamscope/term';
import {
  ELLIPSIS,
  kindOfLeaf,
  leadingElements,
  leadingEntries,
  leadingText,
  PreviewWriter,
  withEllipsis,
} from '../terms/preview-writer.ts';
import { calendarSigil } from './calendar.ts';
import {
  elixirAtom,
  elixirBytes,
  elixirKey,
  elixirLeaf,
  isKeywordKey,
  isKeywordPair,
  isPrintableAscii,
  quoteText,
  STRUCT,
  structNameOf,
} from './syntax.ts';

/** Elixir's text is mostly binaries, so a list such as `[60, 10]` is likelier to be numbers. */
const isWordy = (codes: readonly number[]): boolean =>
  codes.length >= 3 && 2 * String.fromCharCode(...codes).replace(/[^a-z ]/gi, '').length > codes.length;

/** Writes terms as Elixir's `inspect` would, without asking a struct's own implementation of it. */
export class ElixirPreviewWriter extends PreviewWriter {
  protected override readonly separator = ', ';

  override callee(module: Atom, name: Atom): string {
    return `${elixirAtom(module)}.${/^-(.+)\/\d+-fun-/.test(name.name) ? 'fn' : name.name}`;
  }

  override term(term: Term, end: number): void {
    const room = this.roomUntil(end);
    if (isTuple(term)) this.elements('{', term, '}', end);
    else if (term instanceof Cons) this.elixirList(term, end, room);
    else if (term instanceof TermMap) this.elixirMap(term, end, room);
    else if (term instanceof Bitstring) this.binary(term, room);
    else if (term instanceof Pid) {
      // The page makes a link of the part that is a pid as Erlang writes it.
      this.put('opaque', '#PID');
      super.term(term, end);
    } else this.put(kindOfLeaf(term), withEllipsis(elixirLeaf(term), Math.max(room, 60)));
  }

  private pair(key: Term, value: Term, end: number, isKeyword: boolean): void {
    if (isKeyword) this.put('field', elixirKey(key as Atom));
    else this.term(key, end);
    this.put('punctuation', isKeyword ? ' ' : ' => ');
    this.term(value, end);
  }

  private elixirList(list: Cons, end: number, room: number): void {
    const { elements, rest } = leadingElements(list, room);
    const isProper = rest === NIL || rest instanceof Cons;
    if (isProper && this.notation.strings && elements.every(isPrintableAscii) && isWordy(elements))
      this.put('string', `~c${quoteText(withEllipsis(String.fromCharCode(...elements), room))}`);
    else if (isProper && elements.every(isKeywordPair))
      this.items('[', elements.length, ']', end, (index, itemEnd) =>
        this.pair(elements[index][0], elements[index][1], itemEnd, true),
      );
    else this.list(list, end, room);
  }

  private elixirMap(map: TermMap, end: number, room: number): void {
    const name = structNameOf(map);
    const sigil = calendarSigil(map);
    if (sigil !== undefined) return this.put('string', sigil);
    const [first, last, step, members] = ['first', 'last', 'step', 'map'].map((key) => map.get(atom(key)));
    if (name?.name === 'Elixir.Range' && [first, last, step].every((part) => typeof part === 'number'))
      return this.put('number', `${first}..${last}${step === 1 && Number(first) <= Number(last) ? '' : `//${step}`}`);
    if (name?.name === 'Elixir.MapSet' && members instanceof TermMap) {
      const entries = leadingEntries(members, room);
      this.put('record', 'MapSet.new');
      return this.items('([', members.size, '])', end, (index, itemEnd) => this.term(entries[index][0], itemEnd));
    }
    const entries = leadingEntries(map, room + 2).filter(
      ([key]) => !name || (key !== STRUCT && key !== atom('__exception__')),
    );
    const areKeywords = entries.every(([key]) => isKeywordKey(key));
    this.put(name ? 'record' : 'punctuation', `%${name ? elixirAtom(name) : ''}`);
    this.items('{', entries.length, '}', end, (index, itemEnd) => this.pair(...entries[index], itemEnd, areKeywords));
  }

  private binary(bits: Bitstring, room: number): void {
    const text = bits.bitSize === 0 ? '' : leadingText(bits, room);
    if (text !== undefined) this.put('string', quoteText(withEllipsis(text, room)));
    else this.put('number', elixirBytes(bits, room).replace(/,?[^,]*\.\.\.$/, `, ${ELLIPSIS}>>`));
  }
}
