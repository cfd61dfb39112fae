/** Stands for a term in the session. It expires when the process that holds the term goes on. */
export type TermHandle = number & { readonly brand: 'TermHandle' };

export interface PreviewPart {
  readonly kind: 'atom' | 'number' | 'string' | 'pid' | 'opaque' | 'record' | 'field' | 'function' | 'punctuation';
  readonly text: string;
}

export type Preview = readonly PreviewPart[];

export interface TermView {
  /** A variable, a field, a key, a position, or a range of positions. */
  readonly label: string;
  readonly preview: Preview;
  readonly handle: TermHandle;
  readonly hasChildren: boolean;
  /** A range groups the elements of a large term, and is no term itself. */
  readonly isRange: boolean;
}

/** These give `undefined` for a handle that has expired. */
export interface TermApi {
  children(handle: TermHandle): readonly TermView[] | undefined;
  termSource(handle: TermHandle): string | undefined;
  longPreview(handle: TermHandle): string | undefined;
}
