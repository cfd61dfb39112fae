import { Cons, TermMap } from '@beamscope/term';
import {
  type Block,
  type Code,
  emitSegmentMatch,
  readFields,
  startMatch,
  test,
  type Value,
} from '@beamscope/vm/extension';
import { type Origin, partOf, UNKNOWN, valueIn } from '../counterparts/origins.ts';
import { variablesOf } from '../syntax/lower-pattern.ts';
import type { BitSegment, Expression, Pattern } from '../syntax/tree.ts';
import type { Compiler } from './compiler.ts';
import { operand } from './expressions.ts';
import { acceptsRecord } from './native-records.ts';
import type { Names } from './scope.ts';

/** Matches patterns, binding as it goes. Whoever made it unbinds the new variables at `otherwise`. */
export class Matcher {
  constructor(
    private readonly code: Compiler,
    private readonly otherwise: Block,
    /** What sizes and map keys see. In the head of a fun or generator, that is not what the pattern binds. */
    private readonly outer: Names = code.scope.names,
  ) {}

  match(pattern: Pattern, subject: Code, origin = this.code.scope.originOf(subject)): void {
    const { code } = this;
    switch (pattern.kind) {
      case 'anything':
        return;
      case 'variable':
        return this.matchVariable(pattern.name, subject, origin);
      case 'equal':
        return this.failIf(test(code, '=/=/2', [{ code: subject }, this.evaluate(pattern.expression, this.outer)]));
      case 'both':
        this.match(pattern.left, subject, origin);
        return this.match(pattern.right, subject, origin);
      case 'tuple':
        this.failIf(code.js`!${Array.isArray}(${subject}) || ${subject}.length !== ${pattern.elements.length}`);
        for (const [index, element] of pattern.elements.entries())
          this.matchPart(element, code.js`${subject}[${index}]`, partOf(origin, index));
        return;
      case 'list': {
        const rest = code.hold(subject).code;
        let restOrigin = origin;
        for (const element of pattern.elements) {
          this.failIf(code.js`!(${rest} instanceof ${Cons})`);
          this.matchPart(element, code.js`${rest}.head`, partOf(restOrigin, 'head'));
          restOrigin = partOf(restOrigin, 'tail');
          code.emit`${rest} = ${rest}.tail;`;
        }
        return this.match(pattern.tail, rest, restOrigin);
      }
      case 'map':
        this.failIf(code.js`!(${subject} instanceof ${TermMap})`);
        for (const [key, field] of pattern.fields) {
          const found = code.hold(code.js`${subject}.get(${this.evaluate(key, this.outer).code})`).code;
          this.failIf(code.js`${found} === undefined`);
          this.match(field, found, key.kind === 'constant' ? valueIn(origin, key.term) : UNKNOWN);
        }
        return;
      case 'nativeRecord': {
        const { record, fields } = pattern;
        this.failIf(code.js`!(${acceptsRecord(code, subject, record, fields.length > 0)})`);
        const values = readFields(
          code,
          subject,
          fields.map(([field]) => field),
          (condition) => this.failIf(condition),
        );
        for (const [at, [, field]] of fields.entries()) this.matchPart(field, values[at], UNKNOWN);
        return;
      }
      case 'bits': {
        const context = this.matchSegments(pattern.segments, subject);
        return this.failIf(code.js`${context}.position !== ${context}.end`);
      }
    }
  }

  /** Matches the start of a bitstring, and gives the context that holds the rest. */
  matchSegments(segments: readonly BitSegment<Pattern>[], subject: Code): Code {
    const { code } = this;
    const context = code.hold(code.js`${startMatch}(${subject})`).code;
    this.failIf(code.js`${context} === undefined`);
    // A size may also use what an earlier segment has bound.
    const visible = new Map(this.outer);
    for (const segment of segments) {
      code.withTemporaries(() => {
        const size = segment.size && this.evaluate(segment.size, visible);
        const taken = segment.content.kind === 'anything' ? undefined : code.temporary();
        emitSegmentMatch(code, context, { ...segment, size }, taken, (condition) => this.failIf(condition));
        if (taken !== undefined) this.match(segment.content, taken);
      });
      for (const name of variablesOf(segment.content)) visible.set(name, code.scope.variable(name));
    }
    return context;
  }

  private matchPart(pattern: Pattern, part: Code, origin: Origin): void {
    const isReadOnce = pattern.kind === 'anything' || pattern.kind === 'variable' || pattern.kind === 'equal';
    this.code.withTemporaries(() => this.match(pattern, isReadOnce ? part : this.code.hold(part).code, origin));
  }

  private matchVariable(name: string, subject: Code, origin: Origin): void {
    const { code } = this;
    const variable = code.scope.use(name);
    code.scope.bind(name, origin);
    this.failIf(
      code.js`${variable} === undefined ? (${variable} = ${subject}, false) : ${test(code, '=/=/2', [{ code: variable }, { code: subject }])}`,
    );
  }

  /** An expression in a pattern is a guard expression: if it fails, so does the match. */
  private evaluate(expression: Expression, names: Names): Value {
    const { code } = this;
    const outerFailure = code.guardFailure;
    code.guardFailure = this.otherwise;
    const value = code.scope.seeing(names, () => operand(code, expression));
    code.guardFailure = outerFailure;
    return value;
  }

  private failIf(condition: Code): void {
    this.code.branch(condition, this.otherwise);
  }
}
