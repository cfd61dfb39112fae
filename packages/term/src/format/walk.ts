import { Atom } from '../atom.ts';
import { Bitstring } from '../bitstring.ts';
import { TermMap } from '../map.ts';
import { NativeRecord } from '../record.ts';
import {
  Cons,
  ExternalFun,
  Float,
  isInteger,
  isTuple,
  LocalFun,
  NIL,
  Pid,
  Port,
  Reference,
  type Term,
} from '../types.ts';
import { formatIdentifier, formatLocalFun, type NodeNaming } from './identifiers.ts';

/** What differs between the ways of printing a term. `room` is how many characters are still wanted. */
export interface Notation {
  /** Between a key and its value, and between a field and its value. */
  readonly arrow: string;
  readonly equals: string;
  atom(atom: Atom): string;
  float(value: number): string;
  bitstring(bits: Bitstring, room: number): string;
  /** `undefined` if the list is to be shown element by element. */
  string(list: Cons, room: number): string | undefined;
}

/** Literal text, a term, or the remainder of a container, which is opened no further than is printed. */
type Piece = string | Term | (() => void);

/** Stops soon after the text has grown beyond the limit. */
export function printTerm(root: Term, notation: Notation, naming: NodeNaming, limit: number): string {
  const pieces: Piece[] = [root];
  let text = '';

  function pushElements(elements: readonly Term[], at: number, values?: readonly Term[], mark = ''): void {
    if (at >= elements.length) return;
    if (at + 1 < elements.length) pieces.push(() => pushElements(elements, at + 1, values, mark), ',');
    if (values !== undefined) pieces.push(values[at], mark);
    pieces.push(elements[at]);
  }

  function pushCells({ head, tail }: Cons): void {
    if (tail instanceof Cons) pieces.push(() => pushCells(tail), ',');
    else if (tail !== NIL) pieces.push(tail, '|');
    pieces.push(head);
  }

  /** Gives the first text of a term, and pushes the rest. */
  function begin(term: Term): string {
    if (isInteger(term)) return term.toString();
    if (term instanceof Atom) return notation.atom(term);
    if (term instanceof Float) return notation.float(term.value);
    if (term instanceof Bitstring) return notation.bitstring(term, limit - text.length);
    if (term instanceof Pid || term instanceof Port || term instanceof Reference) return formatIdentifier(term, naming);
    if (term instanceof LocalFun) return formatLocalFun(term);
    if (term instanceof ExternalFun)
      return `fun ${notation.atom(term.module)}:${notation.atom(term.name)}/${term.arity}`;
    if (isTuple(term)) {
      pieces.push('}');
      pushElements(term, 0);
      return '{';
    }
    if (term instanceof TermMap) {
      pieces.push('}');
      pushElements(term.keys(), 0, term.values(), notation.arrow);
      return '#{';
    }
    if (term instanceof NativeRecord) {
      pieces.push('}');
      pushElements(term.shape.fields, 0, term.values, notation.equals);
      return `#${notation.atom(term.shape.module)}:${notation.atom(term.shape.name)}{`;
    }
    if (!(term instanceof Cons)) return '[]';
    const string = notation.string(term, limit - text.length);
    if (string !== undefined) return string;
    pieces.push(']');
    pushCells(term);
    return '[';
  }

  for (let piece = pieces.pop(); piece !== undefined && text.length <= limit; piece = pieces.pop()) {
    if (typeof piece === 'function') piece();
    else text += typeof piece === 'string' ? piece : begin(piece);
  }
  return text;
}

/** The text of a proper list of accepted characters. Only as much of it as there is room for is checked. */
export function textOfList(list: Cons, accepts: (code: number) => boolean, room: number): string | undefined {
  let text = '';
  let rest: Term = list;
  for (; rest instanceof Cons; rest = rest.tail) {
    if (text.length > room) return text;
    if (typeof rest.head !== 'number' || !accepts(rest.head)) return undefined;
    text += String.fromCodePoint(rest.head);
  }
  return rest === NIL ? text : undefined;
}
