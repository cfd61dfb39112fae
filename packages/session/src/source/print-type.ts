import { listIn, nameIn, positionOf, tagOf, tupleIn } from '@beamscope/debugger';
import { formatTerm, isTuple, type Term, type Tuple } from '@beamscope/term';
import type { Layout } from './layout.ts';
import { printExpression } from './print-expression.ts';

type Printer = (out: Layout, node: Tuple, parts: readonly Term[]) => void;

export function printType(out: Layout, term: Term): void {
  const node = tupleIn(term);
  const tag = tagOf(node);
  if (tag === 'type') printBuiltIn(out, node);
  else if (tag === 'user_type') byName(out, node, listIn(node[3]));
  else if (tag === 'ann_type') joined(' :: ')(out, node, listIn(node[2]));
  else if (tag === 'remote_type') {
    const [module, name, parameters] = listIn(node[2]);
    joined(':')(out, node, [module, name]);
    enclosed('(', ')')(out, node, listIn(parameters));
  } else printExpression(out, node);
}

/** `(Arguments) -> Result`, with its constraints if it has any. */
export function printSignature(out: Layout, term: Term): void {
  const node = tupleIn(term);
  const parts = listIn(node[3]);
  if (nameIn(node[2]) === 'bounded_fun') {
    printSignature(out, parts[0]);
    out.put(' when ');
    joined(', ')(out, node, listIn(parts[1]));
  } else joined(' -> ')(out, node, parts);
}

function printBuiltIn(out: Layout, node: Tuple): void {
  const name = nameIn(node[2]);
  if (node.length === 3) out.put('(...)', positionOf(node));
  else if (formatTerm(node[3], { maxLength: 3 }) === 'any') byName(out, node, []);
  else (Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : byName)(out, node, listIn(node[3]));
}

const joined =
  (separator: string): Printer =>
  (out, _node, parts) =>
    out.indented(() => out.separated(parts, separator, (part) => printType(out, part)));

const enclosed =
  (open: string, close: string): Printer =>
  (out, node, parts) => {
    out.put(open, positionOf(node));
    joined(', ')(out, node, parts);
    out.put(close);
  };

const byName: Printer = (out, node, parts) => enclosed(`${formatTerm(node[2])}(`, ')')(out, node, parts);

const unlessBare =
  (printer: Printer): Printer =>
  (out, node, parts) =>
    (parts.length === 0 ? byName : printer)(out, node, parts);

/** The types that have a syntax of their own. */
const BUILT_IN: Record<string, Printer> = {
  range: joined('..'),
  map_field_assoc: joined(' => '),
  map_field_exact: joined(' := '),
  field_type: joined(' :: '),
  constraint: (out, node, parts) => joined(' :: ')(out, node, listIn(parts[1])),
  product: enclosed('(', ')'),
  tuple: enclosed('{', '}'),
  map: enclosed('#{', '}'),
  nil: enclosed('[', ']'),
  list: unlessBare(enclosed('[', ']')),
  nonempty_list: unlessBare(enclosed('[', ', ...]')),
  union: (out, _node, parts) =>
    out.separated(parts, ' | ', (part) =>
      tagOf(part) === 'ann_type' ? enclosed('(', ')')(out, tupleIn(part), [part]) : printType(out, part),
    ),
  record: unlessBare((out, node, [name, ...fields]) => {
    out.put('#', positionOf(node));
    out.separated(tagOf(name) === 'tuple' ? listIn(tupleIn(name)[2]) : [name], ':', (part) => printType(out, part));
    enclosed('{', '}')(out, node, fields);
  }),
  binary: unlessBare((out, node, [size, unit]) => {
    const segments = Object.entries({ '_:': size, '_:_*': unit }).filter(([, bits]) => !isTuple(bits) || bits[2] !== 0);
    out.put('<<', positionOf(node));
    out.separated(segments, ', ', ([prefix, bits]) => {
      out.put(prefix);
      printType(out, bits);
    });
    out.put('>>');
  }),
  fun(out, node, parts) {
    out.lead('fun(');
    if (parts.length > 0) printSignature(out, node);
    out.put(')');
  },
};
