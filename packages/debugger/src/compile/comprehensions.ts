import { atom, Bitstring, Cons, FALSE, isTuple, listOf, NIL, type Term, TermMap, TRUE } from '@beamscope/term';
import { isUnwinding, type Result } from '@beamscope/vm';
import { Block, type Code, callNative, commaSeparated, joined, machine, switchOut } from '@beamscope/vm/extension';
import { variablesOf } from '../syntax/lower-pattern.ts';
import {
  type BitSegment,
  type ExpressionOf,
  type Generator,
  isGuardExpression,
  type Pattern,
  type Qualifier,
} from '../syntax/tree.ts';
import type { Compiler } from './compiler.ts';
import { compileGuardTest, operand, operands } from './expressions.ts';
import { Matcher } from './patterns.ts';
import type { Names } from './scope.ts';

type Comprehension = ExpressionOf<'comprehension'>;

function callBif(module: string, name: string, ...callArguments: Term[]): Result {
  const { process } = machine;
  const native = process.node.natives.find(module, name, callArguments.length);
  if (native === undefined) throw new Error(`The runtime lacks ${module}:${name}`);
  return callNative(native, process, callArguments);
}

const reversed = (collected: Term): Term => callBif('lists', 'reverse', collected, NIL) as Term;

/** Each turns the elements, which were collected last first, into the result. */
const FINISHERS = {
  list: reversed,
  bits: (collected: Term) => callBif('erlang', 'list_to_bitstring', reversed(collected)),
  map: (collected: Term) => callBif('maps', 'from_list', reversed(collected)),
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

/** A loop in the function's own frame, so its variables show with the function's, as in OTP's Debugger. */
export function compileComprehension(code: Compiler, expression: Comprehension): Code {
  const collected = code.hold(code.code(NIL)).code;
  const end = new Block();
  const boundInside = code.scope.watchBindings();
  code.scope.inner([], () => compileQualifiers(code, expression, expression.qualifiers, collected, end));
  code.block = end;
  code.unbind(boundInside());
  code.failure(expression.at)(code.js`(${collected} = ${FINISHERS[expression.result]}(${collected})) === undefined`);
  return collected;
}

/** Collects all that the qualifiers let through, and then goes to `done`. */
function compileQualifiers(
  code: Compiler,
  expression: Comprehension,
  [first, ...rest]: readonly Qualifier[],
  collected: Code,
  done: Block,
): void {
  if (first === undefined) {
    for (const { code: element } of operands(code, expression.templates)) {
      if (expression.result === 'bits')
        code.failure(expression.at)(code.js`!(${element} instanceof ${Bitstring})`, code.error('badarg'));
      code.emit`${collected} = new ${Cons}(${element}, ${collected});`;
    }
    code.jump(done);
  } else if (first.kind === 'generators') {
    compileLoop(code, first.generators, done, (next) => compileQualifiers(code, expression, rest, collected, next));
  } else {
    if (isGuardExpression(first.test)) {
      compileGuardTest(code, first.test, done);
    } else {
      const verdict = operand(code, first.test).code;
      code.branch(code.js`${verdict} === ${FALSE}`, done);
      code.failure(first.test.at)(code.js`${verdict} !== ${TRUE}`, code.error('bad_filter', verdict));
    }
    compileQualifiers(code, expression, rest, collected, done);
  }
}

/** A generator, with the variables for what is left of its input and for the element at hand. */
interface Source {
  readonly generator: Generator;
  readonly rest: Code;
  readonly element: Code;
}

function compileLoop(
  code: Compiler,
  generators: readonly Generator[],
  done: Block,
  compileRound: (next: Block) => void,
): void {
  const { at } = generators[0];
  const sources = operands(
    code,
    generators.map(({ input }) => input),
  ).map((input, index): Source => {
    const generator = generators[index];
    const rest = code.hold(generator.source === 'map' ? code.js`${pairsOf}(${input.code})` : input.code).code;
    if (generator.source === 'map')
      code.failure(at)(code.js`${rest} === undefined`, code.error('bad_generator', input.code));
    return { generator, rest, element: code.temporary() };
  });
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
  code.failure(at)(code.js`!(${joined(isOver, '&&')})`, isZip ? zipError : code.error('bad_generator', before[0]));
  for (const [index, { source, isStrict }] of generators.entries()) {
    if (source === 'bits' && (isStrict || isZip)) code.branch(code.js`${before[index]}.bitSize > 0`, mismatch);
  }
  code.unbind(boundByRound());
  code.jump(done);
}

const segmentsOf = ({ pattern }: Generator): readonly BitSegment<Pattern>[] =>
  pattern.kind === 'bits' ? pattern.segments : [];

/** Moves one element out of the rest. For a bitstring, that is as many bits as the pattern's sizes take. */
function takeElement(code: Compiler, { generator, rest, element }: Source, exhausted: Block): void {
  if (generator.source !== 'bits') {
    code.branch(code.js`!(${rest} instanceof ${Cons})`, exhausted);
    code.emit`${element} = ${rest}.head; ${rest} = ${rest}.tail;`;
    return;
  }
  const seen = new Set<string>();
  const sizesOnly = segmentsOf(generator).map((segment): BitSegment<Pattern> => {
    const { content, type } = segment;
    const mayGiveSize = type !== 'float' && type !== 'binary' && content.kind === 'variable' && !seen.has(content.name);
    if (mayGiveSize) seen.add(content.name);
    return mayGiveSize
      ? segment
      : { ...segment, content: { kind: 'anything' }, type: type === 'float' ? 'integer' : type };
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
