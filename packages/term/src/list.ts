import { Cons, type List, NIL, type Term } from './types.ts';

export function listOf(elements: ArrayLike<Term>): List;
export function listOf(elements: ArrayLike<Term>, tail: Term): Term;
export function listOf(elements: ArrayLike<Term>, tail: Term = NIL): Term {
  let list = tail;
  for (let at = elements.length - 1; at >= 0; at--) list = new Cons(elements[at], list);
  return list;
}

/** The elements of a proper list, and `undefined` for any other term. */
export function elementsOf(list: Term): Term[] | undefined {
  const elements: Term[] = [];
  let rest = list;
  for (; rest instanceof Cons; rest = rest.tail) elements.push(rest.head);
  return rest === NIL ? elements : undefined;
}

/** The length of a proper list, and -1 for any other term. */
export function lengthOf(list: Term): number {
  let length = 0;
  let rest = list;
  for (; rest instanceof Cons; rest = rest.tail) length++;
  return rest === NIL ? length : -1;
}

/** An Erlang string: the list of the text's code points. */
export function charlistOf(text: string): List {
  let list: List = NIL;
  for (let at = text.length - 1; at >= 0; at--) {
    const endsPair = at > 0 && (text.codePointAt(at - 1) as number) > 0xffff;
    list = new Cons(text.codePointAt(endsPair ? --at : at) as number, list);
  }
  return list;
}

/** The text of a flat list of code points, and `undefined` for any other term. */
export function textOf(list: Term): string | undefined {
  let text = '';
  let rest = list;
  for (; rest instanceof Cons; rest = rest.tail) {
    if (!isCodePoint(rest.head)) return undefined;
    text += String.fromCodePoint(rest.head);
  }
  return rest === NIL ? text : undefined;
}

export const isCodePoint = (term: Term): term is number =>
  typeof term === 'number' && term >= 0 && term <= 0x10ffff && (term < 0xd800 || term > 0xdfff);
