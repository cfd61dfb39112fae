// The compiler makes a function of each generator, and of a long `after` section. Here they are part of
// the frame around them, so that their variables show with its own, but a program must not be able to tell.
import type { BeamFunction, Location } from '@beamscope/beam';
import { Block, type Code, type Resume, Site } from '@beamscope/vm/extension';
import { callCompiled } from '../compile/calls.ts';
import type { Compiler } from '../compile/compiler.ts';
import type { DebugSite } from '../compile/sites.ts';
import type { DebuggedModule } from '../module.ts';
import { type Origin, originsInside, type Passed, variablesBehind } from './origins.ts';
import { type Use, usesIn } from './uses.ts';

/** The compiled function that does what the code at hand does. */
export interface Counterpart {
  readonly entry: BeamFunction;
  /** If not, it is one of several on a line, and only its name may be relied on. */
  readonly isCertain: boolean;
}

export interface InnerFunction extends Counterpart {
  /** The call of it. */
  readonly use: Use;
  /** The variables that it takes after its own arguments, as far as they are known. */
  readonly variables: readonly (Passed | undefined)[];
}

/** A frame that compiled code would have. It is only ever shown. */
class ShownSite extends Site {
  constructor({ module }: Compiler, entry: BeamFunction, location: Location | undefined) {
    super(module.callableOf(entry), location, 0, undefined);
  }

  link(): Resume {
    throw new Error('A frame that is only shown was resumed');
  }
}

export interface Wanted {
  readonly kind: 'lc' | 'zlc' | 'lbc' | 'bzip' | 'after';
  /** The compiler has put it on one of these. */
  readonly lines: readonly number[];
  /** How many arguments come before the variables, and where the first comes from. */
  readonly ownArguments: number;
  readonly input?: Origin;
  readonly needed: ReadonlySet<string>;
}

/** As in `-outer/1-lc$^3/1-0-`. The first number follows the order of the source. */
const INNER_NAME = /-(\w+)\$\^(\d+)\/\d+-\d+-$/;
const numberOf = ({ target }: Use): number => Number(INNER_NAME.exec(target.name.name)?.[2]);

/** Gives nothing if the compiler needed no function for it. */
export function claimInnerFunction(code: Compiler, wanted: Wanted): InnerFunction | undefined {
  const { counterpart, claimed, scope } = code;
  const { file } = code.module;
  if (counterpart === undefined) return undefined;
  const fitting = usesIn(file, counterpart.entry).filter(({ kind, target }) => {
    if (kind === 'fun' || INNER_NAME.exec(target.name.name)?.[1] !== wanted.kind) return false;
    const line = file.locationOf(target)?.line;
    return !code.enclosing.includes(target) && (line === undefined || wanted.lines.includes(line));
  });
  const [use] = fitting.filter((each) => !claimed.has(numberOf(each))).sort((a, b) => numberOf(a) - numberOf(b));
  if (use === undefined) return undefined;
  claimed.add(numberOf(use));
  const rivals = fitting.filter((other) => numberOf(other) !== numberOf(use));
  const isCertain =
    counterpart.isCertain && rivals.every(({ passed }) => use.passed[0] === wanted.input && passed[0] !== wanted.input);
  const [passed, literals] = [use.passed.slice(wanted.ownArguments), use.literals.slice(wanted.ownArguments)];
  const variables = isCertain
    ? variablesBehind({ passed, literals }, scope.visibleOrigins, wanted.needed)
    : passed.map(() => undefined);
  return { entry: use.target, isCertain, use, variables };
}

/** Compiles code that stacktraces show as part of that function. */
export function within(code: Compiler, inner: InnerFunction | undefined, compile: () => void): void {
  const { counterpart, shownAs, callers, enclosing, scope } = code;
  if (inner === undefined || counterpart === undefined) return compile();
  const { entry, use, variables } = inner;
  const { origins } = scope;
  const inside = originsInside(scope.visibleOrigins, variables, entry.arity - variables.length);
  scope.origins = new Map([...inside].map(([name, origin]) => [scope.variable(name), origin]));
  code.counterpart = inner;
  code.shownAs = code.module.callableOf(entry);
  code.enclosing = [...enclosing, entry];
  if (use.kind === 'call') code.callers = [{ site: new ShownSite(code, counterpart.entry, use.location) }, ...callers];
  compile();
  scope.origins = origins;
  Object.assign(code, { counterpart, shownAs, callers, enclosing });
}

/** Where the function calls itself and waits, as it does for each element of a list that it builds. */
export function recursionIn(code: Compiler, entry: BeamFunction): Site | undefined {
  const use = usesIn(code.module.file, entry).find(({ kind, target }) => kind === 'call' && target === entry);
  return use && new ShownSite(code, entry, use.location);
}

const isTracedAndUnwatched = (module: DebuggedModule, entry: BeamFunction, probes: readonly DebugSite[]): boolean =>
  module.node.tracing.breakpoints.of(module, entry).length > 0 && probes.every(({ filter }) => filter === undefined);

/**
 * Compiles `compile`, with a way round it: while a program traces the compiler's function, and the
 * process has no reason to stop in it, that function is called. `takeValue` must end the path.
 */
export function unlessTraced(
  code: Compiler,
  inner: InnerFunction | undefined,
  bypass: { readonly ownArguments: () => Code[]; readonly takeValue: (value: Code) => void },
  compile: () => void,
): void {
  const names = inner?.variables.filter((name) => name !== undefined) ?? [];
  if (!inner?.isCertain || inner.use.location === undefined || names.length < inner.variables.length) return compile();
  const { entry, use } = inner;
  const probes: DebugSite[] = [];
  const values = names.map((name) => (typeof name === 'string' ? code.scope.use(name) : code.code(name.literal)));
  const calling = code.aside(new Block(), () =>
    code.withTemporaries(() => {
      const given = [...bypass.ownArguments(), ...values];
      bypass.takeValue(
        callCompiled(code, code.module.callableOf(entry), given, use.location as Location, use.kind !== 'call'),
      );
    }),
  );
  const areBound = values.map((value) => code.js` && ${value} !== undefined`).join('') as Code;
  code.branch(
    code.js`${code.level} > ${code.state}.stopLevel && ${isTracedAndUnwatched}(${code.module}, ${entry}, ${probes})${areBound}`,
    calling,
  );
  const earlier = code.probes.length;
  compile();
  probes.push(...code.probes.slice(earlier));
}
