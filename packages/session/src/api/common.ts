/** A pid as Erlang prints it, such as `<0.88.0>`. */
export type PidText = string;

/** A refusal or failure, in words for the user. */
export interface Problem {
  /** Names the file or input, and what became of it. */
  readonly title: string;
  /** The cause, and what to do. */
  readonly detail: string;
}

export type Outcome<Value> =
  { readonly kind: 'done'; readonly value: Value } | { readonly kind: 'refused'; readonly problem: Problem };

export interface Place {
  readonly module: string;
  readonly line: number;
}
