/** Stands for a term in the session. It expires when the process that holds the term goes on. */
export type TermHandle = number & { readonly brand: 'TermHandle' };

export interface PreviewPart {
  /** The last three are in explanations, which mix code and `words`. */
  readonly kind:
    | 'atom'
    | 'number'
    | 'string'
    | 'pid'
    | 'opaque'
    | 'record'
    | 'field'
    | 'function'
    | 'punctuation'
    | 'variable'
    | 'keyword'
    | 'words';
  readonly text: string;
  /** It is the part that an explanation is about. */
  readonly isMarked?: boolean;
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
