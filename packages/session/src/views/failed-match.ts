// Says in words why each clause of a failed match was passed over.
import {
  elixirBindings,
  type FailedMatch,
  type GuardMisfit,
  type Misfit,
  type PatternMisfit,
} from '@beamscope/debugger';
import { Atom, exactEqual, Float, formatAtom, isNumber, isTuple, lengthOf, NIL, type Term } from '@beamscope/term';
import type { ClauseView, Preview } from '../api.ts';
import { ElixirClausePrinter } from '../elixir/clause-printer.ts';
import type { Notation } from '../terms/preview.ts';
import { ClausePrinter, part } from './clause-printer.ts';

const MOST_CLAUSES = 200;

export function clauseViews({ module, name, clauses }: FailedMatch, notation: Notation): ClauseView[] {
  // The compiler's name for a fun is no use to a reader.
  const callee = name?.startsWith('-') ? 'fun' : name && formatAtom(Atom.named(name));
  const Printer = module.program.language === 'elixir' ? ElixirClausePrinter : ClausePrinter;
  const plain = new Printer(module, notation);
  return clauses.slice(0, MOST_CLAUSES).map(({ head, misfit }) => ({
    line: head.at.line,
    head: new Printer(module, notation, new Set(culpritsOf(misfit))).head(head, callee),
    why:
      misfit === undefined
        ? say`It fits, now that a variable has been changed.`
        : misfit.kind === 'guard'
          ? aboutGuard(misfit, plain)
          : aboutPattern(misfit, plain),
  }));
}

function culpritsOf(misfit: Misfit | undefined): object[] {
  if (misfit === undefined) return [];
  if (misfit.kind === 'guard') return misfit.failures.map(({ test }) => test);
  const { pattern, difference } = misfit;
  const segment = pattern.kind === 'bits' && difference.kind === 'segment' && pattern.segments.at(difference.index);
  return [segment || pattern];
}

const say = (words: TemplateStringsArray, ...code: (Preview | string | number)[]): Preview =>
  words.flatMap((text, index) => {
    const next = code[index] ?? [];
    return [...part('words', text), ...(typeof next === 'object' ? next : part('words', String(next)))];
  });

const elements = (count: number): string => (count === 1 ? '1 element' : `${count.toLocaleString('en')} elements`);

const TYPE_NAMES: Partial<Record<PatternMisfit['pattern']['kind'], string>> = { bits: 'bitstring' };

function aboutPattern({ pattern, value, difference }: PatternMisfit, printer: ClausePrinter): Preview {
  const given = printer.term(value);
  const record = printer.recordOf(pattern);
  const recordName = record && part('record', `#${formatAtom(record.name)}{}`);
  switch (difference.kind) {
    case 'value': {
      const literal = pattern.kind === 'equal' && pattern.expression.kind === 'constant' && pattern.expression.term;
      return say`${given} is not ${printer.pattern(pattern)}${literal === false ? '' : hintOn(literal, value)}`;
    }
    case 'bound':
      return say`${printer.pattern(pattern)} is already bound to ${printer.term(difference.value)}, and here is ${given}${hintOn(difference.value, value)}`;
    case 'type':
      return say`${given} is not a ${recordName ?? TYPE_NAMES[pattern.kind] ?? pattern.kind}`;
    case 'key':
      return difference.key === undefined
        ? say`a key raises an exception`
        : say`${given} has no key ${printer.term(difference.key)}`;
    case 'segment': {
      const segment = pattern.kind === 'bits' ? pattern.segments.at(difference.index) : undefined;
      if (segment === undefined) return say`${given} is longer than the pattern`;
      return say`${given} does not fit at segment ${segment.position}`;
    }
    case 'size': {
      const wanted = 'elements' in pattern ? pattern.elements.length : 0;
      const size = difference.size ?? lengthOf(value);
      if (record && recordName && !(isTuple(value) && value[0] === record.name))
        return say`${given} is not a ${recordName}`;
      if (size < 0) return say`${given} has more than ${elements(wanted)}`;
      if (value === NIL) return say`the list is empty`;
      return pattern.kind === 'list' && size < wanted
        ? say`${given} has only ${elements(size)}`
        : say`${given} has ${elements(size)}, not ${wanted}`;
    }
  }
}

/** For the two terms that look alike and are not. */
function hintOn(wanted: Term, given: Term): string {
  const asFloat = (term: Term) => (term instanceof Float ? term : new Float(Number(term)));
  const isOtherKindOfNumber = isNumber(wanted) && isNumber(given) && exactEqual(asFloat(wanted), asFloat(given));
  return isOtherKindOfNumber && wanted instanceof Float !== given instanceof Float
    ? ': an integer never matches a float'
    : '';
}

function aboutGuard({ failures, variables }: GuardMisfit, printer: ClausePrinter): Preview {
  const tests = failures.map(({ test, value }) => ({ test: printer.expression(test), value }));
  const verdicts = tests.flatMap(({ test, value }, index) => [
    ...(index > 0 ? say`, and ` : []),
    ...(value === undefined ? say`${test} raises an exception` : say`${test} is ${printer.term(value)}`),
  ]);
  const names = new Set(
    tests.flatMap(({ test }) => test.flatMap(({ kind, text }) => (kind === 'variable' ? [text] : []))),
  );
  const values = [...names].flatMap((name) => {
    const value = new Map(elixirBindings([...variables])).get(name) ?? variables.get(name);
    return value === undefined
      ? []
      : [[...part('variable', name), ...part('punctuation', ' = '), ...printer.term(value)]];
  });
  return [...verdicts, ...values.flatMap((value, index) => say`${index === 0 ? ', with ' : ' and '}${value}`)];
}
