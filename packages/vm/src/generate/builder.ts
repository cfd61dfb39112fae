import type { Location } from '@beamscope/beam';
import type { Term } from '@beamscope/term';
import type { Callable, Compiled } from '../code/callable.ts';
import { pauseAtEntry } from '../execution/control.ts';
import { failEndless, MOST_TURNS } from '../execution/endless.ts';
import { machine } from '../execution/machine.ts';
import { type Resume, Site } from '../execution/stack.ts';
import { Block, type Code } from './flow.ts';
import { structure } from './structure.ts';
import { uniqueComment } from './unique-comment.ts';

/** A number is written out; any other value reaches the generated code as a constant, never as text. */
export type Fragment = Code | number | bigint | object;

/** A term that generated code has at hand, with what is known of it beforehand. */
export interface Value {
  readonly code: Code;
  readonly constant?: Term;
  /** It is an integer within these bounds, which may be infinite. */
  readonly range?: readonly [number, number];
}

/** Leaves the present path if `condition` holds: to another clause, or else with the exception that `raise` notes. */
export type Failure = (condition: Code, raise?: Code) => void;

/** Where a saved frame goes on, and the variables that get its slots and the value that it waited for. */
export interface Continuation {
  readonly block: Block;
  readonly saved: readonly Code[];
  readonly receiver: Code;
}

/** What the engine itself needs for a frame, in words. */
const FRAME_OVERHEAD = 16;

/** Scratch variables. They hold nothing across a call. */
export const SCRATCH = 't' as Code;
export const SECOND_SCRATCH = 'u' as Code;
export const THIRD_SCRATCH = 'w' as Code;

export const commaSeparated = (parts: readonly Code[]): Code => parts.join(', ') as Code;
export const joined = (parts: readonly Code[], operator: '&&' | '||' | '+'): Code =>
  parts.join(` ${operator} `) as Code;

/** Collects the blocks of one Erlang function, and generates its entry points from them. */
export class FunctionBuilder {
  readonly entry = new Block();
  /** Where steps are being added. */
  block = this.entry;
  readonly parameters: readonly Code[];
  private readonly variables = new Set<Code>();
  private readonly constants: unknown[] = [];
  private readonly constantNames = new Map<unknown, Code>();
  private widestCall = 0;

  constructor(readonly owner: Callable) {
    this.parameters = Array.from({ length: owner.arity }, (_, index) => this.variable('x', index));
  }

  /** The parameters are `x0` and onwards. */
  variable(family: 'x' | 'y' | 'f' | 'v' | 'd', index: number): Code {
    const name = `${family}${index}` as Code;
    this.variables.add(name);
    return name;
  }

  js(template: TemplateStringsArray, ...fragments: Fragment[]): Code {
    let text = template[0];
    for (let at = 0; at < fragments.length; at++) text += this.code(fragments[at]) + template[at + 1];
    return text as Code;
  }

  code(fragment: Fragment): Code {
    if (typeof fragment === 'string') return fragment;
    if (typeof fragment === 'number') return `(${fragment})` as Code;
    let name = this.constantNames.get(fragment);
    if (name === undefined) {
      name = `k${this.constants.push(fragment) - 1}` as Code;
      this.constantNames.set(fragment, name);
    }
    return name;
  }

  constant(term: Term): Value {
    return { code: this.code(term), constant: term, range: typeof term === 'number' ? [term, term] : undefined };
  }

  /** Adds statements. */
  emit(template: TemplateStringsArray, ...fragments: Fragment[]): void {
    this.block.steps.push(this.js(template, ...fragments));
  }

  branch(condition: Code, target: Block): void {
    target.isBranchTarget = true;
    this.inlineBranch(condition, target);
  }

  /** A branch to a short block of its own, which is best written inside the `if`. */
  inlineBranch(condition: Code, target: Block): void {
    this.block.steps.push({ kind: 'branch', condition, target });
    this.block.successors.push(target);
  }

  jump(target: Block): void {
    this.block.steps.push({ kind: 'jump', target });
    this.block.successors.push(target);
  }

  /** Jumps to a block and goes on adding steps there. */
  enter(block: Block): void {
    this.jump(block);
    this.block = block;
  }

  /** Chooses by JavaScript's `===`. */
  select(value: Code, choices: readonly (readonly [Code, Block])[], otherwise: Block): void {
    const cases = new Map<Block, Code[]>();
    for (const [choice, target] of choices) {
      if (target !== otherwise && cases.get(target)?.push(choice) === undefined) cases.set(target, [choice]);
    }
    this.block.steps.push({ kind: 'select', value, cases, otherwise });
    for (const target of [...cases.keys(), otherwise]) this.block.successors.push(target);
  }

  restart(): void {
    this.block.steps.push({ kind: 'restart' });
  }

  /** The arguments of a call, after the room that is left on the stack. */
  callArguments(callArguments: readonly Code[]): Code {
    this.widestCall = Math.max(this.widestCall, callArguments.length);
    return commaSeparated(['room' as Code, ...callArguments]);
  }

  /**
   * The expression that calls a `Callable`. One that may still be interpreted is entered by a second
   * call, since engines inline only where a call has always had the same target.
   */
  call(target: Callable | Code, callArguments: readonly Code[]): Code {
    const given = this.callArguments(callArguments);
    if (typeof target !== 'string' && (target === this.owner || target.code !== undefined || target.program?.isWarm))
      return this.js`(${target}.code ?? ${target}.link())(${given})`;
    const entering = this.js`${target}.enter(room, [${commaSeparated(callArguments)}])`;
    return this.js`(${target}.code === undefined ? ${entering} : ${target}.code(${given}))`;
  }

  /** The statements that save a frame and pass the unwinding marker on. */
  saveFrame(site: Fragment, saved: readonly Code[]): Code {
    return this.js`${machine.unwound}.push(${commaSeparated([this.code(site), ...saved.toReversed()])}); return;`;
  }

  /** The function proper. As the body of a fun, it takes its last `freeCount` arguments from the fun. */
  generate(freeCount: number): Compiled {
    const given = this.parameters.slice(0, this.parameters.length - freeCount);
    const unpacking = this.parameters.slice(given.length).map((name, at) => `${name} = fun.environment[${at}];`);
    const pause = this.js`${pauseAtEntry}(${this.owner}, [${commaSeparated(this.parameters)}])`;
    const check = this.js`if ((--${machine}.budget | room) < 0) return ${pause};`;
    const body = `${unpacking.join(' ')}\nstart: for (;;) {\n${check}\n${this.structure(this.entry, 'continue start;')}\n}`;
    return this.compile(freeCount > 0 ? [...given, 'fun'] : given, body);
  }

  /** For a wrapper that sees every call, self tail calls too, and that pauses at the entry in its place. */
  generateTraced(): Compiled {
    return this.compile(this.parameters, this.structure(this.entry, this.callAgain()));
  }

  /** For code that cannot suspend the process, and costs it no reductions. */
  generateUncounted(): Compiled {
    return this.compile(this.parameters, this.structure(this.entry, ''));
  }

  /** For a part of a function, which has parameters of its own. */
  protected generatePart<Entry>(parameters: readonly Code[]): Entry {
    return this.compile(parameters, this.structure(this.entry, ''));
  }

  generateResume({ block, saved, receiver }: Continuation): Resume {
    const restoring = saved.map((name) => `${name} = stack.pop();`).reverse();
    return this.compile(
      ['value', 'stack'],
      `${restoring.join(' ')} ${receiver} = value;\n${this.structure(block, this.callAgain())}`,
    );
  }

  private structure(entry: Block, restart: string): string {
    return structure(entry, { restart, loopBack: this.js`if (++turns > ${MOST_TURNS}) ${failEndless}();` });
  }

  private callAgain(): Code {
    return this.js`return ${this.call(this.owner, this.parameters)};`;
  }

  private compile<Entry>(parameters: readonly string[], body: string): Entry {
    const locals = [SCRATCH, SECOND_SCRATCH, THIRD_SCRATCH, ...this.variables].filter(
      (name) => !parameters.includes(name),
    );
    const weight = FRAME_OVERHEAD + parameters.length + locals.length + this.widestCall;
    const names = [...new Set(body.match(/\bk\d+/g))];
    // The parentheses make the engine compile at once, instead of parsing twice.
    const source = `'use strict'; return (function (${['room', ...parameters].join(', ')}) { ${uniqueComment()}
let ${locals.join(', ')}, turns = 0; room -= ${weight};\n${body}\n});`;
    return new Function(names.join(), source)(...names.map((name) => this.constants[Number(name.slice(1))]));
  }
}

/** A site in generated code. Without a continuation, its frame is only ever saved for an exception. */
export class GeneratedSite extends Site {
  constructor(
    private readonly builder: FunctionBuilder,
    owner: Callable | undefined,
    location: Location | undefined,
    slotCount: number,
    handler: Site | undefined,
    private readonly continuation: Continuation | undefined,
  ) {
    super(owner, location, slotCount, handler);
  }

  link(): Resume {
    if (this.continuation === undefined) throw new Error('A frame was resumed at an instruction that can only fail');
    this.resume = this.builder.generateResume(this.continuation);
    return this.resume;
  }
}
