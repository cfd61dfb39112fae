// Elixir's debug information holds the module's definitions as quoted expressions, with their macros expanded.
import type { BeamFile } from '@beamscope/beam';
import { atomIn, listIn, MalformedForm, tupleIn } from '@beamscope/debugger';
import {
  Atom,
  atom,
  bytesOf,
  Cons,
  decodeTerm,
  decodeUtf8,
  elementsOf,
  FALSE,
  isBinary,
  isTuple,
  listOf,
  NIL,
  type Term,
  TermMap,
  TRUE,
} from '@beamscope/term';
import { Layout } from '../source/layout.ts';
import { elixirAtom, elixirKey, elixirSource, OPERATORS } from './syntax.ts';

/** `{form, meta, arguments}`, where a variable has no arguments. */
interface Call {
  readonly form: Term;
  readonly name: string | undefined;
  readonly meta: ReadonlyMap<string, Term>;
  readonly line: number;
  readonly operands: readonly Term[] | undefined;
}

const INFIX_FORMS = ['=', '<-', '|', '::', 'when', 'in', '\\\\'];
const BLOCK_FORMS = ['case', 'cond', 'try', 'receive', 'for', 'with'];
const SECTIONS = ['do', 'else', 'rescue', 'catch', 'after'];
const TIGHTEST = 20;

function callIn(term: Term | undefined): Call | undefined {
  if (term === undefined || !isTuple(term) || term.length !== 3) return undefined;
  const meta = new Map(pairsIn(term[1]));
  const line = meta.get('line');
  const name = term[0] instanceof Atom ? term[0].name : undefined;
  return { form: term[0], name, meta, line: typeof line === 'number' ? line : 0, operands: elementsOf(term[2]) };
}

function pairsIn(term: Term | undefined): [string, Term][] {
  const elements = (term !== undefined && elementsOf(term)) || [];
  const pairs = elements.flatMap((each): [string, Term][] =>
    isTuple(each) && each.length === 2 && each[0] instanceof Atom ? [[each[0].name, each[1]]] : [],
  );
  return pairs.length === elements.length ? pairs : [];
}

/** Literals have no line, so one that holds nothing else gives `Infinity`. */
function firstLineOf(term: Term): number {
  const call = callIn(term);
  const parts = call ? [call.form, ...(call.operands ?? [])] : isTuple(term) ? term : (elementsOf(term) ?? []);
  return parts.reduce((least: number, part) => Math.min(least, firstLineOf(part)), call?.line || Infinity);
}

/** Prints a module as Elixir, with every expression on the line that it came from. Throws `MalformedForm`. */
export function printElixirModule(beam: BeamFile, includedFile?: string): string {
  const info = tupleIn(decodeTerm(beam.chunks.get('Dbgi') ?? new Uint8Array())?.term ?? []);
  const [, module] = tupleIn(info[2]);
  if (!(module instanceof TermMap)) throw new MalformedForm('expected a map');
  const clauses = listIn(module.get(atom('definitions')) ?? [])
    .map(tupleIn)
    .flatMap(([key, kind, , ofFunction]) =>
      listIn(ofFunction).map((clause) => ({
        name: atomIn(tupleIn(key)[0]),
        kind: atomIn(kind),
        clause: tupleIn(clause),
      })),
    )
    .map((each) => ({ ...each, meta: new Map(pairsIn(each.clause[0])) }))
    .filter(
      ({ name, meta, clause }) =>
        !/^__(?:struct|impl|protocol)__$/.test(name.name) &&
        fileOf(meta) === includedFile &&
        callIn(clause[3])?.name !== 'super',
    )
    .map((each) => ({ ...each, line: Number(each.meta.get('line') ?? 0) }))
    .sort((left, right) => left.line - right.line);
  const printer = new Printer();
  const start = [module.get(atom('line')) ?? module.get(atom('anno'))].flat()[0];
  printer.block(`defmodule ${elixirAtom(beam.name)}`, typeof start === 'number' ? start : 1, () => {
    for (const { name, kind, clause, line } of clauses) printer.definition(`${kind.name} ${name.name}`, line, clause);
  });
  return printer.out.toString();
}

/** Set for a definition that a macro wrote with `location: :keep`. */
function fileOf(meta: ReadonlyMap<string, Term>): string | undefined {
  const path = tupleIn(meta.get('file') ?? [])[0];
  return isBinary(path) ? decodeUtf8(bytesOf(path)) : undefined;
}

class Printer {
  readonly out = new Layout();
  private depth = 0;
  /** The furthest line that has been asked for. */
  private line = 0;

  definition(head: string, line: number, [, parameters, guards, body]: readonly Term[]): void {
    if (line <= this.line) this.out.put('; ');
    const opener = this.put(`${head}(`, line);
    this.inside(() => {
      this.sequence(listIn(parameters));
      this.out.put(')');
      for (const guard of listIn(guards)) this.infix(' when ', guard);
    });
    this.out.put(' do ');
    this.inside(() => this.body(body));
    this.out.divide(' end', opener);
  }

  block(head: string, line: number, print: () => void): void {
    const opener = this.put(`${head} do `, line);
    this.inside(print);
    this.out.divide(' end', opener);
  }

  private put(text: string, line = 0) {
    const isPlaced = line > 0 && line < Infinity;
    if (isPlaced) this.line = Math.max(this.line, line);
    return this.out.put(text, isPlaced ? { line, column: 2 * this.depth + 1 } : undefined);
  }

  private inside(print: () => void): void {
    this.depth++;
    this.out.indented(print);
    this.depth--;
  }

  private infix(operator: string, right: Term, binding = 0): void {
    this.out.put(operator);
    this.inside(() => this.expression(right, binding));
  }

  private sequence(terms: readonly Term[]): void {
    this.out.separated(terms, ', ', (term) => this.expression(term));
  }

  private enclosed(open: string, close: string, print: () => void): void {
    this.out.put(open);
    this.inside(print);
    this.out.put(close);
  }

  private body(term: Term): void {
    const call = callIn(term);
    const statements =
      call?.name === '__block__'
        ? (call.operands ?? [])
        : callIn(elementsOf(term)?.[0])?.name === '->'
          ? listIn(term)
          : [term];
    for (const [index, statement] of statements.entries()) {
      const line = firstLineOf(statement);
      if (index > 0 && !(line > this.line && line < Infinity)) this.out.put('; ');
      this.expression(statement);
    }
  }

  /** `binding` is how tightly the operator around it binds. */
  private expression(term: Term, binding = 0): void {
    const call = callIn(term);
    const opener = this.put('', firstLineOf(term));
    if (call?.operands) this.call(call, call.operands, binding, opener);
    else if (call) this.out.put(call.name ?? '_');
    else if (isTuple(term)) this.enclosed('{', '}', () => this.sequence(term));
    else if (term instanceof Cons && listIn(term).some((each) => isTuple(each) || each instanceof Cons))
      this.enclosed('[', ']', () => this.elements(listIn(term)));
    else this.out.put(elixirSource(term));
  }

  private elements(elements: readonly Term[], arrow?: string): void {
    const arePairs = elements.every((each) => isTuple(each) && each.length === 2);
    const areKeywords = arePairs && elements.every((each) => tupleIn(each)[0] instanceof Atom);
    if (!(areKeywords || (arePairs && arrow))) return this.sequence(elements);
    this.out.separated(elements.map(tupleIn), ', ', ([key, value]) => {
      if (areKeywords) this.put(`${elixirKey(atomIn(key))} `, firstLineOf(value));
      else this.expression(key);
      this.infix(areKeywords ? '' : ` ${arrow} `, value);
    });
  }

  private call(call: Call, operands: readonly Term[], binding: number, opener: Opener): void {
    const { name = '', line } = call;
    const [first, second] = operands;
    const fields = (map: readonly Term[]) => {
      const update = callIn(map[0])?.name === '|' ? callIn(map[0])?.operands : undefined;
      if (update) this.expression(update[0]);
      if (update) this.out.put(' | ');
      this.elements(update ? listIn(update[1]) : map, '=>');
    };
    if (name === '__block__') this.enclosed('(', ')', () => this.body([call.form, NIL, listOf(operands)]));
    else if (name === '{}') this.enclosed('{', '}', () => this.sequence(operands));
    else if (name === '%{}') this.enclosed('%{', '}', () => fields(operands));
    else if (name === '%') {
      this.infix('%', first);
      this.enclosed('{', '}', () => fields(callIn(second)?.operands ?? []));
    } else if (name === '<<>>') this.bits(operands);
    else if (name === '^' || name === '&') this.infix(name, first, name === '^' ? TIGHTEST : 0);
    else if (name === '/' && typeof second === 'number') this.capture(first, second);
    else if (name === '->') {
      this.sequence(listIn(first));
      this.out.put(' -> ');
      this.inside(() => this.body(second));
    } else if (name === 'fn') {
      this.put('fn ', line);
      this.inside(() => this.body(listOf(operands)));
      this.out.divide(' end', opener);
    } else if (name === 'when') {
      this.sequence(operands.slice(0, -1));
      this.infix(' when ', operands[operands.length - 1]);
    } else if (INFIX_FORMS.includes(name) && operands.length === 2) this.operation([name, 1], first, second, binding);
    else if (BLOCK_FORMS.includes(name)) this.construct(call, operands, opener);
    else this.application(call, operands, binding);
  }

  private operation([operator, level]: readonly [string, number], left: Term, right: Term, binding: number): void {
    if (level < binding) this.out.put('(');
    this.expression(left, level);
    this.infix(operator === '::' ? operator : ` ${operator} `, right, level === 1 ? 0 : level + 1);
    if (level < binding) this.out.put(')');
  }

  private capture(target: Term, arity: number): void {
    const [module, name] = callIn(callIn(target)?.form)?.operands ?? [];
    if (module === undefined) this.expression(target);
    else this.infix('', module);
    this.out.put(`${name instanceof Atom ? `.${name.name}` : ''}/${arity}`);
  }

  private application({ form, name, line, meta }: Call, operands: readonly Term[], binding: number): void {
    const [receiver, remote] = callIn(form)?.operands ?? [];
    const remoteName = remote instanceof Atom ? remote.name : '';
    const isKernel = receiver === atom('erlang');
    const operator = isKernel ? OPERATORS.get(remoteName) : undefined;
    if (operator && operands.length === 2) return this.operation(operator, operands[0], operands[1], binding);
    if (isKernel && /^(?:-|\+|not)$/.test(remoteName))
      return this.infix(remoteName === 'not' ? 'not ' : remoteName, operands[0], TIGHTEST);
    const exception = isKernel && remoteName === 'error' ? callIn(operands[0]) : undefined;
    const [kind, maker] = callIn(exception?.form)?.operands ?? [];
    if (maker === atom('exception'))
      return this.enclosed('raise ', '', () => this.sequence([kind, ...(exception?.operands ?? [])]));
    const isPiped = operands.length > 0 && firstLineOf(operands[0]) < line;
    if (isPiped) this.expression(operands[0]);
    this.put(isPiped ? ' |> ' : '', isPiped ? line : 0);
    if (
      receiver !== undefined &&
      !(isKernel && /^(?:is_|length$|hd$|tl$|self$|div$|rem$|abs$|min$|max$|\w+_size$)/.test(remoteName))
    ) {
      this.expression(receiver, TIGHTEST);
      this.out.put('.');
    }
    this.out.put(name ?? remoteName);
    if (meta.get('no_parens') !== TRUE) this.enclosed('(', ')', () => this.sequence(operands.slice(Number(isPiped))));
  }

  /** Text with `#{...}`, if that is what it was written as. */
  private bits(segments: readonly Term[]): void {
    const parts = segments.map((segment) => callIn(segment)?.operands?.[0] ?? segment);
    const interpolated = (part: Term) => {
      const call = callIn(part);
      return callIn(call?.form)?.operands?.[1] === atom('to_string') ? call?.operands?.[0] : undefined;
    };
    const isText = (part: Term) => !isTuple(part) && elixirSource(part).startsWith('"');
    const isWhole = (segment: Term) => callIn(callIn(segment)?.operands?.[1])?.name === 'binary';
    if (segments.length > 1 && segments.every(isWhole) && !parts.some((part) => interpolated(part) !== undefined))
      return this.out.separated(parts, ' <> ', (part) => this.expression(part, TIGHTEST));
    if (parts.length === 0 || !parts.every((part) => isText(part) || interpolated(part) !== undefined))
      return this.enclosed('<<', '>>', () => this.sequence(segments));
    this.enclosed('"', '"', () => {
      for (const part of parts) {
        const inner = interpolated(part);
        if (inner === undefined) this.out.put(elixirSource(part).slice(1, -1));
        else this.enclosed('#{', '}', () => this.expression(inner));
      }
    });
  }

  private construct(call: Call, operands: readonly Term[], opener: Opener): void {
    const options = pairsIn(operands.at(-1));
    const start = ([key, body]: [string, Term]) =>
      key === 'do' ? 0 : Math.min(firstLineOf(body), Number.MAX_SAFE_INTEGER);
    let sections = options.filter(([key]) => SECTIONS.includes(key)).sort((left, right) => start(left) - start(right));
    const branches = call.name === 'case' ? branchesOf(call, sections[0]?.[1]) : undefined;
    if (branches && 'operator' in branches)
      return this.operation([branches.operator, 2], operands[0], branches.right, 0);
    if (branches)
      sections =
        branches.otherwise === atom('nil')
          ? [['do', branches.whenTrue]]
          : [
              ['do', branches.whenTrue],
              ['else', branches.otherwise],
            ];
    this.put(`${branches ? 'if' : call.name} `, call.line);
    this.inside(() => {
      this.sequence(operands.slice(0, -1));
      for (const [key, value] of options)
        if (!SECTIONS.includes(key) && elementsOf(value)?.length !== 0) this.infix(`, ${key}: `, value);
    });
    for (const [key, body] of sections) {
      if (key === 'do') this.out.put(operands.length > 1 ? ' do ' : 'do ');
      else this.out.divide(` ${key} `, opener);
      this.inside(() => this.body(body));
    }
    this.out.divide(' end', opener);
  }
}

type Opener = ReturnType<Layout['put']>;

/** What `if`, `&&` and `||` expand to: a `case` whose first clause is for `false` and `nil`. */
function branchesOf(
  { meta }: Call,
  clauses: Term | undefined,
): { whenTrue: Term; otherwise: Term } | { operator: string; right: Term } | undefined {
  const [falsy, truthy, ...others] = listIn(clauses ?? []).map((clause) => callIn(clause)?.operands ?? []);
  if (truthy === undefined || others.length > 0) return undefined;
  const [[falsyHead], [truthyHead]] = [listIn(falsy[0]), listIn(truthy[0])];
  const tested = callIn(falsyHead)?.name === 'when' ? callIn(callIn(falsyHead)?.operands?.[0]) : undefined;
  const isMacros = (term: Term | undefined) => isTuple(term ?? 0) && tupleIn(term ?? [])[2] === atom('Elixir.Kernel');
  if (isMacros(falsy[1]) && tested) return { operator: '&&', right: truthy[1] };
  if (isMacros(truthy[1]) && tested) return { operator: '||', right: falsy[1] };
  const isBoolean = meta.has('optimize_boolean') && (falsyHead === FALSE || tested !== undefined);
  return isBoolean && (truthyHead === TRUE || callIn(truthyHead)?.name === '_')
    ? { whenTrue: truthy[1], otherwise: falsy[1] }
    : undefined;
}
