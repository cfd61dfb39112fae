import { variablesOf } from './lower-pattern.ts';
import type { Body, Expression, Pattern, Qualifier } from './tree.ts';

/** The parts of the tree that hold no expressions. */
const NOT_SEARCHED = new Set(['term', 'form', 'at', 'record', 'field']);

/** The variables that a piece of the tree mentions, but for those that a fun or a generator hides. */
export function freeVariablesOf(node: unknown, found = new Set<string>()): Set<string> {
  if (typeof node !== 'object' || node === null) return found;
  const expression = node as Expression;
  if (expression.kind === 'variable') return found.add(expression.name);
  if (expression.kind === 'comprehension') return freeInQualifiers(expression.qualifiers, expression.templates, found);
  if (expression.kind === 'fun') {
    for (const clause of expression.clauses) addUnhidden(found, freeVariablesOf(clause), clause.patterns);
  } else if (Array.isArray(node) || node instanceof Map) {
    for (const part of node.values()) freeVariablesOf(part, found);
  } else {
    for (const [key, part] of Object.entries(node)) if (!NOT_SEARCHED.has(key)) freeVariablesOf(part, found);
  }
  return found;
}

function freeInQualifiers([first, ...rest]: readonly Qualifier[], templates: Body, found: Set<string>): Set<string> {
  if (first === undefined) return freeVariablesOf(templates, found);
  if (first.kind === 'filter') return freeInQualifiers(rest, templates, freeVariablesOf(first.test, found));
  for (const { input } of first.generators) freeVariablesOf(input, found);
  return freeInRound([first, ...rest], templates, found);
}

/** Those of one round of the first qualifier, which has the generators. Its inputs are no part of that. */
export function freeInRound(
  [first, ...rest]: readonly Qualifier[],
  templates: Body,
  found = new Set<string>(),
): Set<string> {
  const patterns = first.kind === 'generators' ? first.generators.map(({ pattern }) => pattern) : [];
  addUnhidden(found, freeInQualifiers(rest, templates, freeVariablesOf(patterns)), patterns);
  return found;
}

function addUnhidden(found: Set<string>, mentioned: Set<string>, hiding: readonly Pattern[]): void {
  const hidden = hiding.flatMap(variablesOf);
  for (const name of mentioned) if (!hidden.includes(name)) found.add(name);
}
