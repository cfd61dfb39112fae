import type { BeamFile, BeamFunction } from '@beamscope/beam';
import type { ExpressionOf, FunctionDefinition } from '../syntax/tree.ts';
import type { Counterpart } from './inner-functions.ts';
import { type Use, usesIn } from './uses.ts';

type Fun = ExpressionOf<'fun'>;

export interface CompiledFun extends Counterpart {
  /** Where it is made, if it is certain. */
  readonly use: Use | undefined;
}

const arityOf = ({ clauses }: Fun): number => clauses[0].patterns.length;

const areAlike = (left: Fun, right: Fun): boolean =>
  !left.isInlined &&
  left.at.line === right.at.line &&
  left.selfName === right.selfName &&
  arityOf(left) === arityOf(right);

/** Pairs the funs of the source with those that the compiler made, so that they look the same in both. */
export class CompiledFuns {
  private readonly claimed = new Set<BeamFunction>();

  constructor(private readonly file: BeamFile) {}

  /** Of several on one line, `maker` is taken to make them in the order of the source. One may have been optimised away. */
  claim(outer: FunctionDefinition, fun: Fun, maker: Counterpart | undefined): CompiledFun | undefined {
    const alike = this.candidates(outer, fun);
    const uses = (maker ? usesIn(this.file, maker.entry) : []).filter(({ target }) => alike.includes(target));
    const made = uses.filter(({ kind }) => kind === 'fun');
    const entry = [...[...made, ...uses].map(({ target }) => target), ...(uses.length === 0 ? alike : [])].find(
      (each) => !this.claimed.has(each),
    );
    if (entry === undefined) return undefined;
    this.claimed.add(entry);
    const isCertain =
      maker?.isCertain === true &&
      made.length > 0 &&
      uses.every(({ target }) => target === entry) &&
      outer.funs.filter((other) => areAlike(other, fun)).length === alike.length;
    return { entry, isCertain, use: isCertain ? made[0] : undefined };
  }

  private candidates(outer: FunctionDefinition, fun: Fun): BeamFunction[] {
    const [arity, { selfName, at }] = [arityOf(fun), fun];
    const prefix = `-${outer.name.name}/${outer.arity}-${selfName === undefined ? 'fun' : `${selfName}/${arity}`}-`;
    return this.file.functions.filter(
      (entry) =>
        entry.name.name.startsWith(prefix) &&
        this.arityFits(entry, arity) &&
        this.file.locationOf(entry)?.line === at.line,
    );
  }

  private arityFits(entry: BeamFunction, arity: number): boolean {
    const lambda = this.file.lambdas.find(({ label }) => label === entry.entryLabel);
    return lambda === undefined ? entry.arity >= arity : lambda.arity - lambda.freeCount === arity;
  }
}
