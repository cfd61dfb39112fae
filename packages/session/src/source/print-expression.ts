import { listIn, MalformedForm, nameIn, positionOf, tagOf, textIn, tupleIn } from '@beamscope/debugger';
import { formatTerm, isTuple, NIL, quote, type Term, type Tuple } from '@beamscope/term';
import type { Layout } from './layout.ts';
import { CATCH, INFIX, POSTFIX, PREFIX, PRIMARY } from './precedence.ts';

type Printer = (out: Layout, node: Tuple) => void;

/** Prints an expression, pattern or guard, in parentheses if it binds less tightly than `least`. */
export function printExpression(out: Layout, term: Term, least = CATCH): void {
  const node = tupleIn(term);
  const tag = nameIn(node[0]);
  if (!Object.hasOwn(printers, tag)) throw new MalformedForm(`unknown expression ${tag}`);
  const needsParentheses = strengthOf(node) < least;
  if (needsParentheses) out.lead('(');
  printers[tag](out, node);
  if (needsParentheses) out.put(')');
}

function strengthOf(node: Tuple): number {
  switch (tagOf(node)) {
    case 'catch':
      return CATCH;
    case 'match':
    case 'maybe_match':
      return infixOf('=')[1];
    case 'op':
      return node.length === 4 ? PREFIX : infixOf(nameIn(node[2]))[1];
    case 'call':
    case 'map':
    case 'record':
    case 'record_field':
    case 'record_index':
      return POSTFIX;
    default:
      return PRIMARY;
  }
}

function infixOf(operator: string) {
  const infix = INFIX.get(operator);
  if (infix === undefined) throw new MalformedForm(`unknown operator ${operator}`);
  return infix;
}

const sequence = (out: Layout, expressions: Term): void =>
  out.indented(() => out.separated(listIn(expressions), ', ', (expression) => printExpression(out, expression)));

function bracketed(out: Layout, open: string, expressions: Term, close: string): void {
  out.put(open);
  sequence(out, expressions);
  out.put(close);
}

function infix(out: Layout, node: Tuple, operator: string, left: Term, right: Term): void {
  const [leftStrength, , rightStrength] = infixOf(operator);
  printExpression(out, left, leftStrength);
  out.put(` ${operator} `, positionOf(node));
  out.indented(() => printExpression(out, right, rightStrength));
}

const pair =
  (operator: string): Printer =>
  (out, [, , left, right]) => {
    printExpression(out, left);
    out.put(` ${operator} `);
    out.indented(() => printExpression(out, right));
  };

/** `head` prints what comes before the guard. */
export function printClauses(out: Layout, clauses: Term, head: (patterns: Term, clause: Tuple) => void): void {
  out.separated(listIn(clauses).map(tupleIn), '; ', (clause) => {
    const [, , patterns, guards, body] = clause;
    head(patterns, clause);
    if (listIn(guards).length > 0) {
      if (head !== noHead) out.lead(' when ');
      out.separated(listIn(guards), '; ', (tests) => sequence(out, tests));
    }
    out.put(' -> ');
    sequence(out, body);
  });
}

const noHead = (): void => {};

export const functionHead =
  (out: Layout, name: string) =>
  (patterns: Term, clause: Tuple): void => {
    out.put(`${name}(`, positionOf(clause));
    sequence(out, patterns);
    out.put(')');
  };

const caseClauses = (out: Layout, clauses: Term): void =>
  out.indented(() => printClauses(out, clauses, (patterns) => printExpression(out, listIn(patterns)[0])));

const catchClauses = (out: Layout, clauses: Term): void =>
  out.indented(() =>
    printClauses(out, clauses, (patterns) => {
      const [exceptionClass, reason, stacktrace] = listIn(tupleIn(listIn(patterns)[0])[2]);
      const parts =
        nameIn(tupleIn(stacktrace)[2]) === '_' ? [exceptionClass, reason] : [exceptionClass, reason, stacktrace];
      out.separated(parts, ':', (part) => printExpression(out, part));
    }),
  );

/** A construct from its keyword to `end`. `divide` prints a keyword in between. */
const block =
  (keyword: string, body: (out: Layout, node: Tuple, divide: (keyword: string) => void) => void): Printer =>
  (out, node) => {
    const opener = out.put(keyword, positionOf(node));
    body(out, node, (divider) => out.divide(` ${divider} `, opener));
    out.divide(' end', opener);
  };

const comprehension =
  (open: string, close: string, least: number): Printer =>
  (out, node) => {
    out.put(open, positionOf(node));
    // From OTP 29 a comprehension may yield several values at a time.
    const templates = isTuple(node[2]) ? [node[2]] : listIn(node[2]);
    out.indented(() => out.separated(templates, ', ', (template) => printExpression(out, template, least)));
    out.put(' || ');
    sequence(out, node[3]);
    out.put(close);
  };

const literal =
  (text: (value: Term) => string): Printer =>
  (out, node) =>
    out.put(text(node[2]), positionOf(node));

/** The term before a `#`. The grammar lets maps follow maps and records follow records, and nothing else. */
function subject(out: Layout, node: Tuple, term: Term): void {
  const chains = tagOf(term)?.startsWith(tagOf(node) === 'map' ? 'map' : 'record');
  printExpression(out, term, chains ? POSTFIX : PRIMARY);
}

/** A native record of another module is named `{Module, Name}`, and `#_` is `[]`. */
const recordName = (name: Term): string =>
  name === NIL ? '_' : (isTuple(name) ? name : [name]).map((part) => formatTerm(part)).join(':');

function quoteCharacter(code: number): string {
  if (code === 0x20) return '$\\s';
  return `$${quote(String.fromCodePoint(code), code === 0x22 ? "'" : '"').slice(1, -1)}`;
}

const funClauses = block('fun', (out, [, , definition]) =>
  out.indented(() => printClauses(out, tupleIn(definition)[1], functionHead(out, ''))),
);

const printers: Record<string, Printer> = {
  var: literal(nameIn),
  atom: literal(formatTerm),
  integer: literal(formatTerm),
  float: literal(formatTerm),
  char: literal((value) => quoteCharacter(Number(value))),
  string: literal((value) => quote(textIn(value), '"')),
  nil: (out, node) => out.put('[]', positionOf(node)),
  cons(out, node) {
    out.put('[', positionOf(node));
    out.indented(() => {
      let rest = node;
      for (; tagOf(rest) === 'cons'; rest = tupleIn(rest[3])) {
        if (rest !== node) out.put(', ');
        printExpression(out, rest[2]);
      }
      if (tagOf(rest) === 'nil') return;
      out.put(' | ');
      printExpression(out, rest);
    });
    out.put(']');
  },
  tuple(out, node) {
    out.put('{', positionOf(node));
    bracketed(out, '', node[2], '}');
  },
  bin(out, node) {
    out.put('<<', positionOf(node));
    bracketed(out, '', node[2], '>>');
  },
  bin_element(out, [, , value, size, types]) {
    const isSigned = tagOf(value) === 'op' && tupleIn(value).length === 4;
    printExpression(out, value, isSigned ? PREFIX : PRIMARY);
    if (isTuple(size)) {
      out.put(':');
      printExpression(out, size, PRIMARY);
    }
    if (formatTerm(types) === 'default') return;
    const specifier = (type: Term) => (isTuple(type) ? type : [type]).map((part) => formatTerm(part)).join(':');
    out.put(`/${listIn(types).map(specifier).join('-')}`);
  },
  map(out, node) {
    if (node.length === 4) subject(out, node, node[2]);
    out.put('#{', positionOf(node));
    bracketed(out, '', node[node.length - 1], '}');
  },
  map_field_assoc: pair('=>'),
  map_field_exact: pair(':='),
  record(out, node) {
    if (node.length === 5) subject(out, node, node[2]);
    out.put(`#${recordName(node[node.length - 2])}`, positionOf(node));
    bracketed(out, '{', node[node.length - 1], '}');
  },
  record_field(out, node) {
    if (node.length === 4) return pair('=')(out, node);
    subject(out, node, node[2]);
    out.put(`#${recordName(node[3])}.`, positionOf(node));
    printExpression(out, node[4]);
  },
  record_index(out, node) {
    out.put(`#${recordName(node[2])}.`, positionOf(node));
    printExpression(out, node[3]);
  },

  match: (out, node) => infix(out, node, '=', node[2], node[3]),
  maybe_match: (out, node) => infix(out, node, '?=', node[2], node[3]),
  op(out, node) {
    const operator = nameIn(node[2]);
    if (node.length === 5) return infix(out, node, operator, node[3], node[4]);
    out.put(/\w/.test(operator) ? `${operator} ` : operator, positionOf(node));
    printExpression(out, node[3], POSTFIX);
  },
  catch(out, node) {
    out.put('catch ', positionOf(node));
    printExpression(out, node[2]);
  },
  call(out, [, , callee, callArguments]) {
    printExpression(out, callee, PRIMARY);
    bracketed(out, '(', callArguments, ')');
  },
  remote: (out, node) => out.separated(node.slice(2), ':', (part) => printExpression(out, part, PRIMARY)),

  lc: comprehension('[', ']', CATCH),
  bc: comprehension('<< ', ' >>', PRIMARY),
  mc: comprehension('#{', '}', CATCH),
  generate: pair('<-'),
  generate_strict: pair('<:-'),
  b_generate: pair('<='),
  b_generate_strict: pair('<:='),
  m_generate: pair('<-'),
  m_generate_strict: pair('<:-'),
  zip: (out, node) => out.separated(listIn(node[2]), ' && ', (generator) => printExpression(out, generator)),

  block: block('begin ', (out, node) => sequence(out, node[2])),
  if: block('if ', (out, node) => out.indented(() => printClauses(out, node[2], noHead))),
  case: block('case ', (out, [, , value, clauses]) => {
    printExpression(out, value);
    out.put(' of ');
    caseClauses(out, clauses);
  }),
  receive: block('receive ', (out, node) => {
    caseClauses(out, node[2]);
    if (node.length === 3) return;
    out.lead(' after ');
    printExpression(out, node[3]);
    out.put(' -> ');
    sequence(out, node[4]);
  }),
  try: block('try ', (out, [, , body, clauses, handlers, after], divide) => {
    const section = (keyword: string, items: Term, print: (out: Layout, items: Term) => void) => {
      if (listIn(items).length === 0) return;
      divide(keyword);
      print(out, items);
    };
    sequence(out, body);
    section('of', clauses, caseClauses);
    section('catch', handlers, catchClauses);
    section('after', after, sequence);
  }),
  maybe: block('maybe ', (out, node, divide) => {
    sequence(out, node[2]);
    if (node.length === 3) return;
    divide('else');
    caseClauses(out, tupleIn(node[3])[2]);
  }),
  fun(out, node) {
    const definition = tupleIn(node[2]);
    if (tagOf(definition) === 'clauses') return funClauses(out, node);
    out.put('fun ', positionOf(node));
    const part = (term: Term) => (isTuple(term) ? printExpression(out, term) : out.put(formatTerm(term)));
    out.separated(definition.slice(1, -1), ':', part);
    out.put('/');
    part(definition[definition.length - 1]);
  },
  named_fun: block('fun ', (out, [, , name, clauses]) =>
    out.indented(() => printClauses(out, clauses, functionHead(out, nameIn(name)))),
  ),
};
