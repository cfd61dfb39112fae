import type { BeamFile, BeamFunction } from '@beamscope/beam';
import type { ExpressionOf, FunctionDefinition } from '../syntax/tree.ts';

/** The compiler's number for a fun, which ends its name: `-outer/1-fun-3-`. */
const numberOf = ({ name }: BeamFunction): number => Number(/-(\d+)-$/.exec(name.name)?.[1]);

/** Pairs the funs of the source with those that the compiler made, so that they look the same in both. */
export class CompiledFuns {
  private readonly pairs = new Map<ExpressionOf<'fun'>, BeamFunction | undefined>();
  private readonly claimed = new Set<BeamFunction>();

  constructor(private readonly file: BeamFile) {}

  /** The compiler may have optimised the fun away. */
  find(outer: FunctionDefinition, fun: ExpressionOf<'fun'>): BeamFunction | undefined {
    if (!this.pairs.has(fun)) for (const each of outer.funs) this.pairs.set(each, this.claim(outer, each));
    return this.pairs.get(fun);
  }

  /** Of several on one line, the one with the lowest number is claimed first. */
  private claim(outer: FunctionDefinition, { selfName, clauses, at }: ExpressionOf<'fun'>): BeamFunction | undefined {
    const arity = clauses[0].patterns.length;
    const prefix = `-${outer.name.name}/${outer.arity}-${selfName === undefined ? 'fun' : `${selfName}/${arity}`}-`;
    const [found] = this.file.functions
      .filter(
        (entry) =>
          entry.name.name.startsWith(prefix) &&
          !this.claimed.has(entry) &&
          this.arityFits(entry, arity) &&
          this.file.locationOf(entry)?.line === at.line,
      )
      .sort((left, right) => numberOf(left) - numberOf(right));
    if (found !== undefined) this.claimed.add(found);
    return found;
  }

  private arityFits(entry: BeamFunction, arity: number): boolean {
    const lambda = this.file.lambdas.find(({ label }) => label === entry.entryLabel);
    return lambda === undefined ? entry.arity >= arity : lambda.arity - lambda.freeCount === arity;
  }
}
