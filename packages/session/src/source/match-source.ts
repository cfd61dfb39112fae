import { annotationProperty, listIn, positionOf, tagOf, tupleIn } from '@beamscope/debugger';
import { Atom, Cons, isTuple, type Term, TRUE, type Tuple } from '@beamscope/term';
import { ownForms } from './own-forms.ts';

/**
 * The first line at which a source file is not what a module was compiled from, if there is one.
 * A .beam holds no checksum of its source, so this looks for each name, operator and integer
 * of the abstract code at its place in the text. Lines with macros prove nothing, and are passed by.
 */
export function firstDifference(forms: Term, source: string): number | undefined {
  const lines = source.split('\n');
  const isTransformed = /parse_transform|ms_transform|qlc\.hrl/.test(source);
  const differences: number[] = [];
  for (const own of ownForms(forms)) {
    if (own.kind !== 'form') continue;
    const { form } = own;
    if (tagOf(form) === 'eof') differences.push(...codeAfter(lines, positionOf(form).line));
    if (tagOf(form) !== 'function' || isTransformed || isAddedByEunit(form)) continue;
    const heads = listIn(form[4]).map((clause): Spelled => [tupleIn(clause), spellingOfAtom(form[2])]);
    const missing = [...heads, ...spelledNodes(form[4])].filter(([node, text]) => !isAtItsPlace(lines, node, text));
    for (const [node] of missing) differences.push(positionOf(node).line);
  }
  return differences.length > 0 ? differences.reduce((least, line) => Math.min(least, line)) : undefined;
}

/** A node, and the text that it must have in the source, where that is certain. */
type Spelled = readonly [Tuple, string | undefined];

const isAddedByEunit = (form: Tuple): boolean => spellingOfAtom(form[2]) === 'test' && form[3] === 0;

function codeAfter(lines: readonly string[], lastLine: number): number[] {
  const index = lines.findIndex((line, at) => at >= lastLine && /^\s*[^\s%]/.test(line));
  return index < 0 ? [] : [index + 1];
}

function* spelledNodes(root: Term): Generator<Spelled> {
  const pending = [root];
  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    if (term instanceof Cons) pending.push(term.tail, term.head);
    else if (isTuple(term)) {
      const spelling = spellingOf(term);
      if (spelling !== undefined) yield [term, spelling];
      if (tagOf(term) !== 'string') pending.push(...term.toReversed());
    }
  }
}

const spellingOfAtom = (term: Term): string | undefined =>
  term instanceof Atom && /^[!-&(-[\]-~]+$/.test(term.name) ? term.name : undefined;

function spellingOf(node: Tuple): string | undefined {
  switch (tagOf(node)) {
    case 'var':
    case 'atom':
    case 'op': {
      const name = spellingOfAtom(node[2]);
      // The parser makes these up, for catch clauses.
      return name === '_' || name === 'throw' ? undefined : name;
    }
    case 'integer':
      return String(node[2]);
    default:
      return undefined;
  }
}

function isAtItsPlace(lines: readonly string[], node: Tuple, spelling: string | undefined): boolean {
  const { line, column } = positionOf(node);
  if (spelling === undefined || line === 0 || annotationProperty(node, 'generated') === TRUE) return true;
  const text = lines[line - 1];
  if (text === undefined) return false;
  if (isNearMacro(lines, line)) return true;
  if (tagOf(node) === 'integer' && /\d[#_]|\b0\d/.test(text)) return true;
  if (column === undefined) return text.includes(spelling);
  const rest = [...text]
    .slice(column - 1)
    .join('')
    .replace(/^'/, '');
  return rest.startsWith(spelling) && !(/\w$/.test(spelling) && /^\w/.test(rest.slice(spelling.length)));
}

/** A macro's body takes the positions of its arguments, which may be on the lines after its name. */
function isNearMacro(lines: readonly string[], line: number): boolean {
  for (let index = line - 1; index >= 0; index--) {
    if (index === line - 1 ? /\?(?!=)/.test(lines[index]) : hasOpenMacroCall(lines, index, line - 1)) return true;
    if (/^[a-z']/.test(lines[index])) break;
  }
  return false;
}

function hasOpenMacroCall(lines: readonly string[], from: number, until: number): boolean {
  const start = lines[from].search(/\?\w+\s*\(/);
  if (start < 0) return false;
  const text = lines.slice(from, until).join('').slice(start);
  return text.split('(').length > text.split(')').length;
}

/**
 * As `firstDifference`, by the variables alone. A macro can bring variables that the text lacks,
 * so a difference counts only if most of those after it differ too, as they do when lines have moved.
 */
export function firstElixirDifference(forms: Term, source: string): number | undefined {
  const lines = source.split('\n');
  const functions = ownForms(forms).flatMap((own) =>
    own.kind === 'form' && tagOf(own.form) === 'function' ? [own.form] : [],
  );
  const mentions = functions
    .flatMap((form) => [...spelledNodes(form[4])])
    .flatMap(([node, spelling]) => {
      const name = tagOf(node) === 'var' ? /^_(_?[a-z]\w*)@\d+$/.exec(spelling ?? '')?.[1] : undefined;
      const { line } = positionOf(node);
      const isWritten = name && name !== 'capture' && line > 0 && annotationProperty(node, 'generated') !== TRUE;
      return isWritten ? [{ line, isThere: (lines[line - 1] ?? '').includes(name) }] : [];
    })
    .sort((left, right) => right.line - left.line);
  let first: number | undefined;
  const missed = new Set<number>();
  const seen = new Set<number>();
  for (const { line, isThere } of mentions) {
    seen.add(line);
    if (isThere) continue;
    missed.add(line);
    if (missed.size > 1 && 2 * missed.size > seen.size) first = line;
  }
  return first;
}
