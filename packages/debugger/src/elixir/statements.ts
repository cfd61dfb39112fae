// Decides where a process stops in Elixir: once on each line that does something, and at each stage of a pipeline.
// Macros turn one line of source into many expressions, most of which the user has never seen.
import { atom, Cons, isTuple, listOf, NIL, type Term, TRUE, type Tuple } from '@beamscope/term';
import { DEEPEST_NESTING } from '../syntax/context.ts';
import {
  annotationProperty,
  countIn,
  listIn,
  MalformedForm,
  nameIn,
  positionOf,
  tagOf,
  textIn,
  tupleIn,
} from '../syntax/forms.ts';
import { splitList } from '../syntax/lower-expression.ts';
import { LiteralFinder } from './literals.ts';
import { isTemporary, PIPED } from './names.ts';

const LEAVES = new Set(['atom', 'integer', 'float', 'char', 'string', 'nil']);

/** Where the walk is. `stop` is the line of the last stop in this frame, and `head` that of the clause around it. */
interface Place {
  readonly stop: number;
  readonly head: number;
}

/** Wraps each expression of a body as `{statement, Line, Expression}`, where line 0 means no stop. */
export function withStatements(forms: Term, source: string | undefined): Term {
  const literals = source === undefined ? undefined : new LiteralFinder(source);
  const files = listIn(forms).map(tupleIn).filter(isFileAttribute);
  let isOwnFile = true;
  const marked = listIn(forms)
    .map(tupleIn)
    .flatMap((form) => {
      if (isFileAttribute(form)) isOwnFile = pathIn(form) === pathIn(files[0]);
      if (tagOf(form) !== 'function') return [form];
      // Nothing calls it locally, and without a definition here it runs compiled.
      if (nameIn(form[2]) === '__info__') return [];
      const marker = new Marker(isOwnFile ? literals : undefined, !isGenerated(form));
      return [form.with(4, marker.clauses(form[4], 0))];
    });
  return listOf(marked);
}

const isFileAttribute = (form: Tuple): boolean => tagOf(form) === 'attribute' && form[2] === atom('file');
const pathIn = (attribute: Tuple): string => textIn(tupleIn(attribute[3])[0]);

/** Such as `__struct__/0`, or the clause that fills in default arguments. */
function isGenerated([, , name, arity, clauses]: Tuple): boolean {
  const [, , patterns, , body] = tupleIn(listIn(clauses)[0] ?? []);
  const [, , callee, operands] = tupleIn(listIn(body)[0] ?? []);
  const callsItself =
    tagOf(listIn(body)[0]) === 'call' && tupleIn(callee)[2] === name && listIn(operands).length > countIn(arity);
  return (
    /^__(?:struct|impl|protocol)__$/.test(nameIn(name)) || (callsItself && listIn(patterns).every(isTemporaryVariable))
  );
}

const isMade = (node: Tuple): boolean => annotationProperty(node, 'generated') === TRUE;

const isTemporaryVariable = (node: Term): boolean => tagOf(node) === 'var' && isTemporary(nameIn(tupleIn(node)[2]));

/** Visits the nodes of an expression, but not those in its clauses. */
function* nodesOf(root: Term): Generator<Tuple> {
  const pending = [root];
  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    if (term instanceof Cons) pending.push(term.tail, term.head);
    else if (isTuple(term) && term.length > 1 && tagOf(term) !== undefined && tagOf(term) !== 'clauses') {
      yield term;
      if (!LEAVES.has(tagOf(term) ?? '') && tagOf(term) !== 'clause') pending.push(...term.slice(2));
    }
  }
}

/** These are literals in Elixir's own tree, and have only the line of whatever is around them. */
function hasOwnLine(node: Tuple): boolean {
  const tag = tagOf(node) ?? '';
  if (tag === 'bin') return listIn(node[2]).some((segment) => tagOf(tupleIn(segment)[2]) !== 'string');
  if (tag === 'tuple') return listIn(node[2]).length !== 2;
  return (
    !LEAVES.has(tag) &&
    !['cons', 'bin_element', 'remote', 'block', 'clause', 'function', 'unit'].includes(tag) &&
    !isTemporaryVariable(node)
  );
}

/** The first line of an expression, not counting any before `from`. */
function firstLineOf(expression: Term, from: number): number | undefined {
  let first: number | undefined;
  for (const node of nodesOf(expression)) {
    const { line } = positionOf(node);
    if (line >= Math.max(from, 1) && line < (first ?? Infinity) && hasOwnLine(node)) first = line;
  }
  return first;
}

class Marker {
  private depth = 0;
  private pipeCount = 0;
  private readonly linesWithCalls = new Set<number>();
  /** A filter of a comprehension has the meaning of a guard only as long as it looks like one. */
  private isInComprehension = false;

  constructor(
    private readonly literals: LiteralFinder | undefined,
    private readonly hasStops: boolean,
  ) {}

  clauses(clauses: Term, stop: number): Term {
    return listOf(
      listIn(clauses)
        .map(tupleIn)
        .map((clause) => {
          const head = positionOf(clause).line || stop;
          // `map.key` is a `case`, and a stop that only its failing clause reaches would catch breakpoints.
          return clause.with(
            4,
            this.body(clause[4], { stop: stop > 0 && isMade(clause) ? Math.max(stop, head) : stop, head }),
          );
        }),
    );
  }

  private body(expressions: Term, { stop: before, head }: Place): Term {
    let stop = before;
    const flat = listIn(expressions).flatMap((each) => (tagOf(each) === 'block' ? listIn(tupleIn(each)[2]) : [each]));
    return listOf(
      flat.map((expression) => {
        const line = this.lineOf(expression, { stop, head });
        const stopsHere = this.hasStops && line > stop;
        stop = Math.max(stop, line);
        return [atom('statement'), stopsHere ? line : 0, this.expression(expression, stop)];
      }),
    );
  }

  private lineOf(expression: Term, { stop, head }: Place): number {
    const line = firstLineOf(expression, Math.min(head, stop || head));
    if (line !== undefined) return line;
    const isLiteral = [...nodesOf(expression)].every((node) => tagOf(node) !== 'var' && !hasOwnLine(node));
    return isLiteral ? (this.literals?.find(expression, head, stop) ?? head) : stop;
  }

  private expression(term: Term, stop: number): Term {
    if (term instanceof Cons) return listOf(listIn(term).map((each) => this.expression(each, stop)));
    if (!isTuple(term) || tagOf(term) === undefined || LEAVES.has(tagOf(term) ?? '')) return term;
    if (++this.depth > DEEPEST_NESTING) throw new MalformedForm(`an expression is nested over ${DEEPEST_NESTING} deep`);
    const marked = this.staged(term, stop) ?? this.laterCall(term, stop) ?? this.node(term, stop);
    this.depth--;
    return marked;
  }

  private node(node: Tuple, stop: number): Term {
    const [tag, anno] = node;
    const inner = (term: Term) => this.expression(term, stop);
    const body = (term: Term) => this.body(term, { stop, head: positionOf(node).line || stop });
    switch (tagOf(node)) {
      case 'cons': {
        const { heads, tail } = splitList(node);
        return heads.reduceRight((rest: Term, head) => [tag, anno, inner(head), rest], inner(tail));
      }
      case 'block':
        return [tag, anno, body(node[2])];
      case 'match': {
        const startsLater = (firstLineOf(node[3], stop) ?? stop) > stop;
        return [tag, anno, node[2], startsLater ? [atom('block'), anno, body(listOf([node[3]]))] : inner(node[3])];
      }
      case 'case':
        return [tag, anno, inner(node[2]), this.clauses(node[3], stop)];
      case 'receive':
        return [tag, anno, this.clauses(node[2], stop), ...(node.length === 5 ? [inner(node[3]), body(node[4])] : [])];
      case 'try': {
        // As a clause, so that its variables are out of scope after it.
        const scoped = [atom('if'), anno, listOf([[atom('clause'), anno, NIL, NIL, body(node[2])]])];
        return [
          tag,
          anno,
          listOf([[atom('statement'), 0, scoped]]),
          this.clauses(node[3], stop),
          this.clauses(node[4], stop),
          body(node[5]),
        ];
      }
      case 'fun':
        return tagOf(node[2]) === 'clauses'
          ? [tag, anno, [atom('clauses'), this.clauses(tupleIn(node[2])[1], 0)]]
          : node;
      case 'named_fun':
        return [tag, anno, node[2], this.clauses(node[3], 0)];
      case 'if':
        return [tag, anno, this.clauses(node[2], stop)];
      default: {
        const outer = this.isInComprehension;
        this.isInComprehension ||= tagOf(node) === 'lc' || tagOf(node) === 'bc';
        const parts = node.slice(2).map(inner);
        this.isInComprehension = outer;
        return [...node.slice(0, 2), ...parts];
      }
    }
  }

  /** In an expression of several lines, the first call on each is a stop. */
  private laterCall(node: Tuple, stop: number): Term | undefined {
    const { line } = positionOf(node);
    const isCall = tagOf(node) === 'call' && !isMade(node) && !this.isInComprehension;
    if (!isCall || !this.hasStops || line <= stop || this.linesWithCalls.has(line)) return undefined;
    this.linesWithCalls.add(line);
    return [atom('block'), node[1], listOf([[atom('statement'), line, this.node(node, line)]])];
  }

  /** A call with an argument from an earlier line is a stage of a pipeline. It becomes `case Argument of Piped -> Call end`. */
  private staged(node: Tuple, stop: number): Term | undefined {
    const { line } = positionOf(node);
    const operands = tagOf(node) === 'call' ? listIn(node[3]) : tagOf(node) === 'case' ? [node[2]] : [];
    const at = operands.findIndex((operand) => (firstLineOf(operand, stop) ?? line) < line);
    if (at < 0 || line <= stop || !this.hasStops) return undefined;
    const contains = (terms: readonly Term[], isIt: (tag: string) => boolean) =>
      terms.some((term) => [...nodesOf(term)].some((each) => isIt(tagOf(each) ?? '')));
    const callee = tagOf(node) === 'call' && tagOf(node[2]) !== 'remote' ? [node[2]] : [];
    // Neither the order of evaluation nor the scope of a variable may change.
    if (
      contains([...callee, ...operands.slice(0, at)], (tag) => tag === 'call' || tag === 'case') ||
      contains(operands.slice(at + 1), (tag) => tag === 'match')
    )
      return undefined;
    const piped = [atom('var'), node[1], atom(`_${PIPED}@${++this.pipeCount}`)];
    const stage = tagOf(node) === 'call' ? node.with(3, listOf(operands.with(at, piped))) : node.with(2, piped);
    const statement = [atom('statement'), line, this.node(stage, line)];
    const clause = [atom('clause'), node[1], listOf([piped]), NIL, listOf([statement])];
    return [atom('case'), node[1], this.expression(operands[at], stop), listOf([clause])];
  }
}
