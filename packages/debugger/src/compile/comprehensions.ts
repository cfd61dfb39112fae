import type { BeamFile } from '@beamscope/beam';
import {
  atom,
  Bitstring,
  Cons,
  elementsOf,
  FALSE,
  isTuple,
  listOf,
  NIL,
  type Term,
  TermMap,
  TRUE,
} from '@beamscope/term';
import { isUnwinding, type Result } from '@beamscope/vm';
import {
  Block,
  type Code,
  callNative,
  chargeForCells,
  commaSeparated,
  joined,
  machine,
  type Site,
  switchOut,
} from '@beamscope/vm/extension';
import { claimInnerFunction, recursionIn, unlessTraced, within } from '../counterparts/inner-functions.ts';
import { argument, partOf } from '../counterparts/origins.ts';
import { tagOf, textIn, tupleIn } from '../syntax/forms.ts';
import { freeInRound } from '../syntax/free-variables.ts';
import { variablesOf } from '../syntax/lower-pattern.ts';
import {
  type BitSegment,
  type ExpressionOf,
  type Generator,
  isGuardExpression,
  type Pattern,
  type Qualifier,
} from '../syntax/tree.ts';
import { callCompiled } from './calls.ts';
import type { Compiler } from './compiler.ts';
import { compileGuardTest, operand, operands, originIn } from './expressions.ts';
import { Matcher } from './patterns.ts';
import type { Names } from './scope.ts';

type Comprehension = ExpressionOf<'comprehension'>;

function callBif(module: string, name: string, ...callArguments: Term[]): Result {
  const { process } = machine;
  const native = process.node.natives.find(module, name, callArguments.length);
  if (native === undefined) throw new Error(`The runtime lacks ${module}:${name}`);
  return callNative(native, process, callArguments);
}

const reversed = (list: Term): Term => callBif('lists', 'reverse', list, NIL) as Term;

/** When a comprehension began. A frame must not hold the bare number, which a backtrace would show and a replay change. */
class Beginning {
  private readonly epoch = machine.process.history.epoch;

  /** Puts the elements, which were collected last first, in order. It reuses their cells unless a checkpoint may hold them. */
  inOrder(collected: Term): Term {
    if (this.epoch !== machine.process.history.epoch) return reversed(collected);
    let list: Term = NIL;
    let count = 0;
    for (let cell = collected; cell instanceof Cons; count++) {
      const earlier: Term = cell.tail;
      cell.tail = list;
      list = cell;
      cell = earlier;
    }
    chargeForCells(count);
    return list;
  }
}

/** Each turns the list of the elements into the result. */
const FINISHERS = {
  list: (elements: Term) => elements,
  bits: (elements: Term) => callBif('erlang', 'list_to_bitstring', elements),
  map: (elements: Term) => callBif('maps', 'from_list', elements),
};

/** The pairs of a map or a map iterator as a list, in the order in which compiled code visits them. */
function pairsOf(source: Term): Term | undefined {
  const pairs: Term[] = [];
  let iterator: Result = source instanceof TermMap ? new Cons(0, source) : source;
  while (iterator !== atom('none')) {
    if (isUnwinding(iterator)) return undefined;
    if (iterator instanceof Cons) {
      iterator = callBif('erts_internal', 'map_next', iterator.head, iterator.tail, atom('iterator'));
    } else {
      if (!isTuple(iterator) || iterator.length !== 3) return undefined;
      pairs.push(iterator.slice(0, 2));
      iterator = iterator[2];
    }
  }
  return listOf(pairs);
}

/** The state of compiling one comprehension. */
interface Collection {
  readonly expression: Comprehension;
  /** The variable with the elements so far, last first. */
  readonly collected: Code;
  /** Compiled code has a frame of its innermost generator for each element. Set once the first has begun. */
  recursion?: { site: Site | undefined; readonly collected: Code };
}

/** A loop in the function's own frame, so its variables show with the function's, as in OTP's Debugger. */
export function compileComprehension(code: Compiler, expression: Comprehension): Code {
  const collected = code.hold(code.code(NIL)).code;
  const beginning = code.hold(code.js`new ${Beginning}()`).code;
  const end = new Block();
  const boundInside = code.scope.watchBindings();
  code.scope.inner([], () => compileQualifiers(code, { expression, collected }, expression.qualifiers, end));
  code.block = end;
  code.unbind(boundInside());
  const result = code.js`${FINISHERS[expression.result]}(${beginning}.inOrder(${collected}))`;
  code.failure(expression.at)(code.js`(${collected} = ${result}) === undefined`);
  return collected;
}

/** Collects all that the qualifiers let through, and then goes to `done`. */
function compileQualifiers(
  code: Compiler,
  collection: Collection,
  qualifiers: readonly Qualifier[],
  done: Block,
): void {
  const { expression, collected } = collection;
  const [first, ...rest] = qualifiers;
  if (first === undefined) {
    for (const { code: element } of operands(code, expression.templates)) {
      if (expression.result === 'bits')
        code.failure(expression.at)(code.js`!(${element} instanceof ${Bitstring})`, code.error('badarg'));
      code.emit`${collected} = new ${Cons}(${element}, ${collected});`;
    }
    code.jump(done);
  } else if (first.kind === 'generators') {
    const needed = freeInRound(qualifiers, expression.templates);
    compileGenerators(code, collection, { generators: first.generators, needed, done }, (next) =>
      compileQualifiers(code, collection, rest, next),
    );
  } else {
    if (isGuardExpression(first.test)) {
      compileGuardTest(code, first.test, done);
    } else {
      const verdict = operand(code, first.test).code;
      code.branch(code.js`${verdict} === ${FALSE}`, done);
      code.failure(first.test.at)(code.js`${verdict} !== ${TRUE}`, code.error('bad_filter', verdict));
    }
    compileQualifiers(code, collection, rest, done);
  }
}

/** A generator, with the variables for what is left of its input and for the element at hand. */
interface Source {
  readonly generator: Generator;
  readonly input: Code;
  readonly rest: Code;
  readonly element: Code;
}

interface Loop {
  readonly generators: readonly Generator[];
  /** The variables from outside that a round reads. */
  readonly needed: ReadonlySet<string>;
  readonly done: Block;
}

const emptyBinary = (): Bitstring => new Bitstring(new Uint8Array(), 0, 0);

/** What compiled code gave, as if it had been collected here. If nothing uses a list, it builds none. */
const asCollected = (value: Term): Term =>
  value instanceof Bitstring ? listOf([value]) : value instanceof Cons ? reversed(value) : NIL;

function compileGenerators(
  code: Compiler,
  collection: Collection,
  { generators, needed, done }: Loop,
  compileRound: (next: Block) => void,
): void {
  const { expression, collected } = collection;
  const sources = operands(
    code,
    generators.map(({ input }) => input),
  ).map(({ code: input }, index): Source => {
    const generator = generators[index];
    const rest = code.hold(generator.source === 'map' ? code.js`${pairsOf}(${input})` : input).code;
    if (generator.source === 'map')
      code.failure(generator.at)(code.js`${rest} === undefined`, code.error('bad_generator', input));
    return { generator, input, rest, element: code.temporary() };
  });
  const buildsBits = expression.result === 'bits';
  const inner = claimInnerFunction(code, {
    kind: sources.length > 1 ? (buildsBits ? 'bzip' : 'zlc') : buildsBits ? 'lbc' : 'lc',
    lines: [expression, ...expression.templates, ...generators].map(({ at }) => at.line),
    ownArguments: sources.length + Number(buildsBits),
    input: originIn(code, generators[0].input),
    needed,
  });
  const isFirst = collection.recursion === undefined;
  collection.recursion ??= { site: undefined, collected };
  const { recursion } = collection;
  if (inner !== undefined && !buildsBits) recursion.site = recursionIn(code, inner.entry);

  const iterate = code.node.code.exportOf(atom('erts_internal'), atom('mc_iterator'), 1);
  const ownArguments = () => [
    ...sources.map(({ generator, input }) =>
      generator.source === 'map' ? callCompiled(code, iterate, [input], generator.at, false) : input,
    ),
    ...(buildsBits ? [code.js`${emptyBinary}()`] : []),
  ];
  const takeValue = (value: Code): void => {
    code.emit`${collected} = ${asCollected}(${value});`;
    code.jump(done);
  };
  unlessTraced(code, isFirst ? inner : undefined, { ownArguments, takeValue }, () =>
    within(code, inner, () => {
      const { callers } = code;
      if (isFirst) code.callers = [recursion, ...callers];
      for (const [index, { generator, element }] of sources.entries()) {
        // Compiled code takes a key and its value from the front of an iterator.
        const origin = generator.source === 'map' ? argument(index) : partOf(argument(index), 'head');
        if (inner?.isCertain && generator.source !== 'bits') code.scope.origins.set(element, origin);
      }
      compileLoop(code, sources, done, compileRound);
      code.callers = callers;
    }),
  );
}

function compileLoop(
  code: Compiler,
  sources: readonly Source[],
  done: Block,
  compileRound: (next: Block) => void,
): void {
  const generators = sources.map(({ generator }) => generator);
  const { at } = generators[0];
  const [start, round, next, exhausted, mismatch] = [new Block(), new Block(), new Block(), new Block(), new Block()];
  const before = sources.map(() => code.temporary());
  code.enter(start);
  // Each round costs a reduction, as the call in compiled code does, so a long loop can be preempted.
  code.unwindIf(code.js`--${machine}.budget + ${machine}.withheld < 0`, code.site(at, round), code.js`${switchOut}(0)`);
  code.enter(round);

  const boundByRound = code.scope.watchBindings();
  for (const [index, { rest }] of sources.entries()) code.emit`${before[index]} = ${rest};`;
  for (const source of sources) takeElement(code, source, exhausted);
  // Strict patterns go first: a mismatch there is an error, even where another pattern would skip the round.
  code.scope.inner(
    generators.flatMap(({ pattern }) => variablesOf(pattern)),
    (outer) => {
      for (const source of sources.toSorted(
        (left, right) => Number(right.generator.isStrict) - Number(left.generator.isStrict),
      )) {
        matchElement(code, source, source.generator.isStrict ? mismatch : next, outer);
      }
      compileRound(next);
    },
  );
  code.block = next;
  code.unbind(boundByRound());
  code.jump(start);

  const isZip = sources.length > 1;
  const zipError = code.error('bad_generators', code.js`[${commaSeparated(before)}]`);
  code.block = mismatch;
  code.raise(
    isZip ? zipError : code.error('badmatch', generators[0].source === 'bits' ? before[0] : sources[0].element),
    at,
  );
  code.block = exhausted;
  const isOver = generators.map(({ source }, index) =>
    source === 'bits' ? code.js`${before[index]} instanceof ${Bitstring}` : code.js`${before[index]} === ${NIL}`,
  );
  code.failure(isZip ? at : generators[0].input.at)(
    code.js`!(${joined(isOver, '&&')})`,
    isZip ? zipError : code.error('bad_generator', before[0]),
  );
  for (const [index, { source, isStrict }] of generators.entries()) {
    if (source === 'bits' && (isStrict || isZip)) code.branch(code.js`${before[index]}.bitSize > 0`, mismatch);
  }
  code.unbind(boundByRound());
  code.jump(done);
}

const segmentsOf = ({ pattern }: Generator): readonly BitSegment<Pattern>[] =>
  pattern.kind === 'bits' ? pattern.segments : [];

/** Its generators end at bits that are no float, where those of later compilers skip them. */
function isFromOtp25(file: BeamFile): boolean {
  const version = elementsOf(file.termIn('CInf'))?.find((item) => tagOf(item) === 'version');
  return version !== undefined && /^8\.2(?:\.|$)/.test(textIn(tupleIn(version)[1]));
}

/** Moves one element out of the rest. For a bitstring, that is as many bits as the pattern's sizes take. */
function takeElement(code: Compiler, { generator, rest, element }: Source, exhausted: Block): void {
  if (generator.source !== 'bits') {
    code.branch(code.js`!(${rest} instanceof ${Cons})`, exhausted);
    code.emit`${element} = ${rest}.head; ${rest} = ${rest}.tail;`;
    return;
  }
  const seen = new Set<string>();
  const skipsBadFloats = !isFromOtp25(code.module.file);
  const sizesOnly = segmentsOf(generator).map((segment): BitSegment<Pattern> => {
    const { content, type } = segment;
    const mayGiveSize = type !== 'float' && type !== 'binary' && content.kind === 'variable' && !seen.has(content.name);
    if (mayGiveSize) seen.add(content.name);
    return mayGiveSize
      ? segment
      : { ...segment, content: { kind: 'anything' }, type: type === 'float' && skipsBadFloats ? 'integer' : type };
  });
  code.scope.inner([...seen], (outer) => {
    const context = new Matcher(code, exhausted, outer).matchSegments(sizesOnly, rest);
    code.emit`${element} = ${rest}; ${rest} = ${context}.tail();`;
  });
}

function matchElement(code: Compiler, { generator, element }: Source, otherwise: Block, outer: Names): void {
  const matcher = new Matcher(code, otherwise, outer);
  if (generator.source === 'bits') matcher.matchSegments(segmentsOf(generator), element);
  else matcher.match(generator.pattern, element);
}
