import type { Location } from '@beamscope/beam';
import { type Atom, formatAtom, type Term, type Tuple } from '@beamscope/term';
import type { RecordName } from '@beamscope/vm/extension';
import { atomIn, MalformedForm, positionOf } from './forms.ts';
import type { Clause, Expression, ExpressionOf, RecordShape } from './tree.ts';

export interface RecordDefinition extends RecordShape {
  readonly fields: readonly Atom[];
  /** Abstract code, since each use evaluates it afresh. */
  readonly defaults: readonly (Term | undefined)[];
}

/** What a module declares, which the meaning of its expressions depends on. */
export interface Declarations {
  readonly records: ReadonlyMap<Atom, RecordDefinition>;
  readonly module: Atom;
  /** The native records that it declares or imports, by the names that it uses. */
  readonly nativeRecords: ReadonlyMap<Term, RecordName>;
  /** Both by `name/arity`. */
  readonly functions: ReadonlySet<string>;
  readonly imports: ReadonlyMap<string, Atom>;
}

/** Lowering recurses over the code, so it refuses what would not fit on the stack. */
export const DEEPEST_NESTING = 400;

/** The state of lowering one function or one typed expression. */
export class Context {
  readonly lines = new Set<number>();
  readonly funs: ExpressionOf<'fun'>[] = [];
  private depth = 0;
  private fixedLine: number | undefined = undefined;

  constructor(
    readonly declarations: Declarations,
    private readonly file: string,
    /** Whether `erlang` has such a function. The compiler has checked this for a module's own code. */
    readonly isBuiltIn: (name: Atom, arity: number) => boolean = () => true,
  ) {}

  at(node: Tuple): Location {
    return { file: this.file, line: this.fixedLine ?? positionOf(node).line };
  }

  /** Lowers code as if all of it stood on the line of `node`. */
  placedAt<Lowered>(node: Tuple, lower: () => Lowered): Lowered {
    const outer = this.fixedLine;
    this.fixedLine = this.at(node).line;
    const lowered = lower();
    this.fixedLine = outer;
    return lowered;
  }

  constant(node: Tuple, term: Term): Expression {
    return { kind: 'constant', term, at: this.at(node) };
  }

  fun(form: Tuple, selfName: string | undefined, clauses: readonly Clause[], isInlined = false): Expression {
    if (clauses.length === 0) throw new MalformedForm('a fun has no clauses');
    const fun = { kind: 'fun', selfName, clauses, form, isInlined, at: this.at(form) } as const;
    this.funs.push(fun);
    return fun;
  }

  nested<Lowered>(lower: () => Lowered): Lowered {
    if (++this.depth > DEEPEST_NESTING) throw new MalformedForm(`an expression is nested over ${DEEPEST_NESTING} deep`);
    const lowered = lower();
    this.depth--;
    return lowered;
  }

  record(name: Term): RecordDefinition {
    const record = this.declarations.records.get(atomIn(name));
    if (record === undefined) throw new MalformedForm(`record ${formatAtom(atomIn(name))} is undefined`);
    return record;
  }

  /** Where a field is in the tuple, counting from 0. */
  fieldIndex(record: RecordDefinition, field: Atom): number {
    const index = record.fields.indexOf(field);
    if (index < 0)
      throw new MalformedForm(`field ${formatAtom(field)} is undefined in record ${formatAtom(record.name)}`);
    return index + 1;
  }
}
