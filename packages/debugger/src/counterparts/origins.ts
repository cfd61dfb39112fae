// A .beam file does not say which variable a register holds. But a value can be told by where it came from,
// which can be worked out both from the source and from the instructions.
import { type Atom, formatTerm, type Term } from '@beamscope/term';
import type { Expression } from '../syntax/tree.ts';

/**
 * `a0.1.head` is a part of the function's first argument, and so names one value. Any other origin
 * is a guess, such as `lists:seq/2@7` for what a call on line 7 gave, and may fit several.
 */
export type Origin = string;

export const UNKNOWN: Origin = '?';
/** The compiler never passes a constant on. */
export const CONSTANT: Origin = '#';
export const MESSAGE: Origin = '<message>';
/** Of a variable that the compiled function does not have. */
export const ABSENT: Origin = '<absent>';

const LONGEST = 300;

export const argument = (position: number): Origin => `a${position}`;
export const partOf = (whole: Origin, part: number | 'head' | 'tail'): Origin =>
  whole === UNKNOWN || whole === CONSTANT ? whole : `${whole}.${part}`;
export const valueIn = (map: Origin, key: Term): Origin => {
  const text = formatTerm(key, { maxLength: LONGEST });
  return map === UNKNOWN || text.length >= LONGEST ? UNKNOWN : `${map}.${JSON.stringify(text)}`;
};
export const built = (kind: 'map' | 'bits' | 'fun'): Origin => `<${kind}>`;
/** The parts count, because the compiler may pass on a part of such a term in place of the whole. */
export function builtOf(kind: 'tuple' | 'cons', parts: readonly Origin[]): Origin {
  const origin = `<${kind} ${parts.join()}>`;
  return parts.every((part) => part === CONSTANT) ? CONSTANT : origin.length > LONGEST ? UNKNOWN : origin;
}
export const resultOf = (name: Atom, arity: number, line?: number): Origin => `<${name.name}/${arity}@${line ?? ''}>`;

const isExact = (origin: Origin): boolean => origin.startsWith('a');

export function originOf(expression: Expression, ofVariable: (name: string) => Origin): Origin {
  const of = (part: Expression): Origin => originOf(part, ofVariable);
  const isConstant = (...parts: readonly Expression[]) => parts.every((part) => of(part) === CONSTANT);
  switch (expression.kind) {
    case 'constant':
      return CONSTANT;
    case 'variable':
      return ofVariable(expression.name);
    case 'match':
      return of(expression.value);
    case 'recordField':
      return partOf(of(expression.subject), expression.index);
    case 'tuple':
      return builtOf('tuple', expression.elements.map(of));
    case 'list':
      return expression.elements.reduceRight((tail, head) => builtOf('cons', [of(head), tail]), of(expression.tail));
    case 'block':
      return of(expression.body[expression.body.length - 1]);
    case 'case':
    case 'if': {
      const [first, ...rest] = expression.clauses.map(({ body }) => of(body[body.length - 1]));
      return first !== CONSTANT && rest.every((other) => other === first) ? first : UNKNOWN;
    }
    case 'map':
      return expression.base === undefined && isConstant(...expression.fields.flatMap(({ key, value }) => [key, value]))
        ? CONSTANT
        : built('map');
    case 'bits':
      return isConstant(...expression.segments.flatMap(({ content, size }) => (size ? [content, size] : [content])))
        ? CONSTANT
        : built('bits');
    case 'fun':
    case 'localFun':
      return built('fun');
    case 'guardBif':
      return expression.isOperator && isConstant(...expression.operands)
        ? CONSTANT
        : resultOf(expression.name, expression.operands.length);
    case 'localCall':
      return resultOf(expression.name, expression.operands.length, expression.at.line);
    case 'remoteCall':
      return expression.module.kind === 'constant' && expression.name.kind === 'constant'
        ? resultOf(expression.name.term as Atom, expression.operands.length, expression.at.line)
        : UNKNOWN;
    default:
      return UNKNOWN;
  }
}

/** The name of a variable, or the constant that the compiler has proved some variable to be. */
export type Passed = string | { readonly literal: Term };

export interface Passing {
  readonly passed: readonly Origin[];
  /** For those that are constants. */
  readonly literals: readonly (Term | undefined)[];
}

/**
 * The variable behind each value that compiled code passes on, where that is sure. Guesses count only
 * if they pair off the values with the variables that are `needed`, leaving none of those out.
 */
export function variablesBehind(
  { passed, literals }: Passing,
  visible: ReadonlyMap<string, Origin>,
  needed: ReadonlySet<string>,
): (Passed | undefined)[] {
  const wanted = [...visible].filter(([name, origin]) => needed.has(name) && origin !== CONSTANT);
  const isAmbiguous = ([name, origin]: readonly [string, Origin]) =>
    !isExact(origin) && wanted.some((other) => other[0] !== name && other[1] === origin);
  const leftOut = wanted.filter(([, origin]) => !passed.includes(origin));
  const guessesHold =
    !wanted.some(isAmbiguous) && leftOut.length <= literals.filter((each) => each !== undefined).length;
  return passed.map((origin, index) => {
    const literal = literals[index];
    if (literal !== undefined) return { literal };
    const isSure = isExact(origin) || (guessesHold && passed.indexOf(origin) === passed.lastIndexOf(origin));
    const candidates = isExact(origin) ? [...wanted, ...visible] : wanted;
    return isSure ? candidates.find(([, other]) => other === origin)?.[0] : undefined;
  });
}

/** The origins as a function sees them that takes these `variables`, from its argument `first` on. */
export function originsInside(
  visible: ReadonlyMap<string, Origin>,
  variables: readonly (Passed | undefined)[],
  first: number,
): Map<string, Origin> {
  return new Map(
    [...visible].map(([name, origin]) => {
      const position = variables.findIndex(
        (each) => each === name || (isExact(origin) && typeof each === 'string' && visible.get(each) === origin),
      );
      return [name, position >= 0 ? argument(first + position) : origin === CONSTANT ? CONSTANT : ABSENT];
    }),
  );
}
