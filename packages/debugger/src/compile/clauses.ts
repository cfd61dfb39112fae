import { atom, FALSE } from '@beamscope/term';
import { Block, type Code, SCRATCH } from '@beamscope/vm/extension';
import { CONSTANT } from '../counterparts/origins.ts';
import { SKIP, stopAtProbe } from '../engine/stopping.ts';
import { MalformedForm } from '../syntax/forms.ts';
import { variablesOf } from '../syntax/lower-pattern.ts';
import type { Body, Clause, Expression, ExpressionOf, Guard, Pattern } from '../syntax/tree.ts';
import type { Compiler, Destination } from './compiler.ts';
import { compile, compileGuardTest, operand } from './expressions.ts';
import { Matcher } from './patterns.ts';
import { isNoticedOrDue } from './protocol.ts';
import type { Names } from './scope.ts';

export function compileBody(code: Compiler, body: Body, destination: Destination): void {
  if (body.length === 0) throw new MalformedForm('a body is empty');
  const outerProbe = code.probe;
  for (const [index, expression] of body.entries()) {
    code.withTemporaries(() => {
      const target = index === body.length - 1 ? destination : code.temporary();
      const after = new Block();
      if (code.definition !== undefined && expression.stopsAt !== 0) emitProbe(code, expression, target, after);
      compile(code, expression, target);
      code.enter(after);
    });
  }
  code.probe = outerProbe;
}

/** The cheap test before each expression of a body. All else that a stop takes is in `stopAtProbe`. */
function emitProbe(code: Compiler, expression: Expression, destination: Destination, after: Block): void {
  const at = expression.stopsAt === undefined ? expression.at : { ...expression.at, line: expression.stopsAt };
  const [start, resumed] = [new Block(), new Block()];
  const site = code.site(at, resumed);
  site.isProbe = true;
  site.bound = code.scope.boundNames;
  site.expression = expression;
  site.earlierOnLine = code.probe?.at.line === at.line ? code.probe : undefined;
  code.probe = site;
  code.probes.push(site);
  code.module.addProbe(site);
  const values = site.bound.map((name) => code.scope.variable(name));
  const mayBreak = code.js`${site}.filter !== undefined && ${site}.filter(${code.callArguments(values)}) !== ${FALSE}`;
  code.unwindIf(code.js`${isNoticedOrDue(code, site)} || ${mayBreak}`, site, code.js`${stopAtProbe}()`);
  code.aside(resumed, () => {
    code.inlineBranch(
      code.js`${SCRATCH} === ${SKIP}`,
      code.aside(new Block(), () => {
        code.deliver(code.code(atom('skipped')), destination);
        code.jump(after);
      }),
    );
    code.jump(start);
  });
  code.enter(start);
}

function compileGuard(code: Compiler, guard: Guard, otherwise: Block): void {
  const holds = new Block();
  for (const [index, tests] of guard.entries()) {
    const next = index === guard.length - 1 ? otherwise : new Block();
    for (const test of tests) compileGuardTest(code, test, next);
    code.jump(holds);
    code.block = next === otherwise ? holds : next;
  }
}

export interface ClauseOptions {
  /** Which variables the patterns hide, as those in the head of a fun do. */
  readonly shadows?: (name: string) => boolean;
  /** Emits what happens between a match and its body. */
  readonly onMatch?: () => void;
}

/** Tries the clauses in order. `noMatch` compiles the path on which none matched, and must end it. */
export function compileClauses(
  code: Compiler,
  subjects: readonly Code[],
  clauses: readonly Clause[],
  destination: Destination,
  noMatch: () => void,
  options: ClauseOptions = {},
): void {
  const end = new Block();
  const compileClause = ({ patterns, guard, body }: Clause, outer?: Names): void => {
    if (patterns.length !== subjects.length) throw new MalformedForm('a clause has the wrong number of patterns');
    const next = new Block();
    const boundByHead = code.scope.watchBindings();
    code.withTemporaries(() => {
      const matcher = new Matcher(code, next, outer);
      for (const [index, pattern] of patterns.entries()) matcher.match(pattern, subjects[index]);
    });
    compileGuard(code, guard, next);
    code.aside(next, () => code.unbind(boundByHead()));
    options.onMatch?.();
    compileBody(code, body, destination);
    code.jump(end);
    code.block = next;
  };
  // In Elixir no variable outlives the clause that binds it.
  const shadows = options.shadows ?? (code.module.program.language === 'elixir' ? () => false : undefined);
  code.scope.sideBySide(clauses, (clause) =>
    shadows
      ? code.scope.inner(clause.patterns.flatMap(variablesOf).filter(shadows), (outer) => compileClause(clause, outer))
      : compileClause(clause),
  );
  noMatch();
  code.block = end;
}

export function compileCase(
  code: Compiler,
  { subject, clauses, at }: ExpressionOf<'case'>,
  destination: Destination,
): void {
  const value = operand(code, subject).code;
  compileClauses(code, [value], clauses, destination, () =>
    code.raise(code.error('case_clause', value), at, { heads: clauses }),
  );
}

export function compileIf(code: Compiler, { clauses, at }: ExpressionOf<'if'>, destination: Destination): void {
  compileClauses(code, [], clauses, destination, () => code.raise(code.error('if_clause'), at, { heads: clauses }));
}

/** `noMatch` compiles the path on which the pattern did not match, and must end it. */
function matchOrElse(code: Compiler, pattern: Pattern, expression: Expression, noMatch: (value: Code) => void): Code {
  const value = operand(code, expression).code;
  const otherwise = new Block();
  const boundByPattern = code.scope.watchBindings();
  new Matcher(code, otherwise).match(pattern, value, expression.kind === 'constant' ? CONSTANT : undefined);
  code.aside(otherwise, () => {
    code.unbind(boundByPattern());
    noMatch(value);
  });
  return value;
}

export const compileMatch = (code: Compiler, { pattern, value, at }: ExpressionOf<'match'>): Code =>
  matchOrElse(code, pattern, value, (culprit) =>
    code.raise(code.error('badmatch', culprit), at, { heads: [{ patterns: [pattern], guard: [], at }] }),
  );

export function compileMaybeMatch(code: Compiler, { pattern, value }: ExpressionOf<'maybeMatch'>): Code {
  const failure = code.maybeFailure;
  if (failure === undefined) throw new MalformedForm('?= is only allowed in a maybe');
  return matchOrElse(code, pattern, value, (culprit) => {
    code.emit`${failure.value} = ${culprit};`;
    code.jump(failure.block);
  });
}

export function compileMaybe(
  code: Compiler,
  { body, otherwise, at }: ExpressionOf<'maybe'>,
  destination: Destination,
): void {
  const outer = code.maybeFailure;
  const failure = { value: code.temporary(), block: new Block() };
  const end = new Block();
  const boundByBody = code.scope.watchBindings();
  code.scope.sideBySide([true, false], (isBody) => {
    code.maybeFailure = isBody ? failure : outer;
    if (isBody) {
      compileBody(code, body, destination);
    } else {
      code.block = failure.block;
      code.unbind(boundByBody());
      if (otherwise === undefined) code.deliver(failure.value, destination);
      else
        compileClauses(code, [failure.value], otherwise, destination, () =>
          code.raise(code.error('else_clause', failure.value), at, { heads: otherwise }),
        );
    }
    code.jump(end);
  });
  code.block = end;
}
