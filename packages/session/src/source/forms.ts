// Readers for abstract code: https://www.erlang.org/doc/apps/erts/absform.html
import { Atom, elementsOf, isTuple, type Term, TRUE, type Tuple, textOf } from '@beamscope/term';

/** Abstract code comes from a file, so it may have any shape. */
export class MalformedForm extends Error {}

export interface Position {
  readonly line: number;
  /** Absent if the module was compiled with `{error_location, line}`. */
  readonly column: number | undefined;
}

function expected<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new MalformedForm(`expected ${what}`);
  return value;
}

export const tupleIn = (term: Term): Tuple => expected(isTuple(term) ? term : undefined, 'a tuple');
export const listIn = (term: Term): Term[] => expected(elementsOf(term), 'a list');
export const nameIn = (term: Term): string => expected(term instanceof Atom ? term.name : undefined, 'an atom');
export const textIn = (term: Term): string => expected(textOf(term), 'a string');

/** The atom that a tuple starts with. */
export const tagOf = (term: Term): string | undefined =>
  isTuple(term) && term[0] instanceof Atom ? term[0].name : undefined;

const propertyOf = (annotation: Term, key: string): Term | undefined =>
  (elementsOf(annotation)?.find((property) => tagOf(property) === key) as Tuple | undefined)?.[1];

export function positionOf(node: Tuple): Position {
  const location = propertyOf(node[1], 'location') ?? node[1];
  const [line, column] = isTuple(location) ? location : [location];
  return { line: typeof line === 'number' ? line : 0, column: typeof column === 'number' ? column : undefined };
}

export const isGenerated = (node: Tuple): boolean => propertyOf(node[1], 'generated') === TRUE;

export const attributeName = (form: Tuple): string | undefined =>
  tagOf(form) === 'attribute' ? nameIn(form[2]) : undefined;

export type OwnForm =
  | { readonly kind: 'form'; readonly form: Tuple }
  | { readonly kind: 'include'; readonly path: string; readonly line: number };

/** The forms of the module's own file. An included file leaves only a note of where it came in. */
export function ownForms(forms: Term): OwnForm[] {
  const own: OwnForm[] = [];
  let mainPath: string | undefined;
  let includedPath: string | undefined;
  for (const form of listIn(forms).map(tupleIn)) {
    if (attributeName(form) === 'file') {
      const path = textIn(tupleIn(form[3])[0]);
      mainPath ??= path;
      if (path !== mainPath) includedPath ??= path;
      else if (includedPath !== undefined) {
        // The preprocessor comes back on the line after the directive.
        own.push({ kind: 'include', path: includedPath, line: positionOf(form).line - 1 });
        includedPath = undefined;
      }
    } else if (includedPath === undefined) own.push({ kind: 'form', form });
  }
  return own;
}
