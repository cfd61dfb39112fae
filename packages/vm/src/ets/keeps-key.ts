import { atom, Cons, elementsOf, exactEqual, isTuple, type Term, TermMap } from '@beamscope/term';
import { ALL_VARIABLES, CONST, WHOLE_MATCH } from '../match-spec/expressions.ts';
import { isFullyBound, WILDCARD } from '../match-spec/head.ts';
import type { Clause } from '../match-spec/match-spec.ts';

/** Whether the form of a clause proves that its result has the key of what it matched, as `ets:select_replace/2` demands. */
export function keepsKey({ source: { pattern, body } }: Clause, keyIndex: number): boolean {
  const [result, ...others] = elementsOf(body) ?? [];
  if (others.length > 0) return false;
  if (result === WHOLE_MATCH) return true;
  if (!isTuple(result) || !isTuple(pattern) || pattern.length <= keyIndex) return false;
  const isConstant = result.length === 2 && result[0] === CONST;
  const object = result[result.length - 1];
  if (!(isConstant || result.length === 1) || !isTuple(object) || object.length <= keyIndex) return false;
  if (isConstant) return rebuilds([CONST, object[keyIndex]], pattern[keyIndex]);
  return (
    exactEqual(object[keyIndex], [atom('element'), keyIndex + 1, WHOLE_MATCH]) ||
    rebuilds(object[keyIndex], pattern[keyIndex])
  );
}

/** Whether an expression gives just what a pattern matched. */
function rebuilds(wholeExpression: Term, wholePattern: Term): boolean {
  const pending: [Term, Term][] = [[wholeExpression, wholePattern]];
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const [expression, pattern] = pair;
    if (expression instanceof Cons) {
      if (!(pattern instanceof Cons)) return false;
      pending.push([expression.head, pattern.head], [expression.tail, pattern.tail]);
    } else if (isTuple(expression) && expression.length === 2 && expression[0] === CONST) {
      if (!isFullyBound(pattern) || !exactEqual(expression[1], pattern)) return false;
    } else if (isTuple(expression)) {
      const [elements] = expression;
      if (expression.length !== 1 || !isTuple(elements) || !isTuple(pattern) || elements.length !== pattern.length)
        return false;
      for (const [at, element] of elements.entries()) pending.push([element, pattern[at]]);
    } else {
      const isOpen =
        expression instanceof TermMap ||
        expression === WILDCARD ||
        expression === WHOLE_MATCH ||
        expression === ALL_VARIABLES;
      if (isOpen || !exactEqual(expression, pattern)) return false;
    }
  }
  return true;
}
