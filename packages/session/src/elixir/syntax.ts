// Terms as Elixir's `inspect` writes them.
import {
  Atom,
  atom,
  Bitstring,
  bytesOf,
  Cons,
  decodeUtf8,
  ExternalFun,
  elementsOf,
  formatAtom,
  formatTerm,
  isTuple,
  LocalFun,
  NIL,
  Pid,
  Port,
  Reference,
  type Term,
  TermMap,
} from '@beamscope/term';

const IDENTIFIER = /^[\p{L}_][\p{L}\p{N}_@]*[?!]?$/u;
const ALIAS = /^Elixir(?:\.[A-Z]\w*)+$/;
const OPERATOR =
  /^(?:[-+*/<>=!^&|@.%]|\+\+|--|\*\*|<>|[=!]==?|[<>]=|=~|&&&?|\|\|\|?|\|>|->|<-|\.\.|\{\}|%\{\}|<<>>|\\\\)$/;
const ESCAPES: Record<string, string> = {
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
  '\b': '\\b',
  '\f': '\\f',
  '\x1b': '\\e',
  '\x07': '\\a',
  '\0': '\\0',
};

/** From each of Erlang's operators to Elixir's, and how tightly that binds. */
export const OPERATORS: ReadonlyMap<string, readonly [string, number]> = new Map(
  [
    { orelse: 'or' },
    { andalso: 'and' },
    { '==': '==', '/=': '!=', '=:=': '===', '=/=': '!==' },
    { '<': '<', '>': '>', '=<': '<=', '>=': '>=' },
    { '++': '++', '--': '--' },
    { '+': '+', '-': '-' },
    { '*': '*', '/': '/' },
  ].flatMap((level, index) => Object.entries(level).map(([erlang, elixir]) => [erlang, [elixir, index + 2]] as const)),
);

export const STRUCT = atom('__struct__');

export function quoteText(text: string): string {
  const escaped = (found: string) =>
    ESCAPES[found] ??
    (/\p{Cc}/u.test(found) ? `\\x${found.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}` : `\\${found}`);
  return `"${text.replace(/["\\\p{Cc}]|#(?=\{)/gu, escaped)}"`;
}

export function elixirAtom({ name }: Atom): string {
  if (name === 'nil' || name === 'true' || name === 'false') return name;
  if (ALIAS.test(name)) return name.slice('Elixir.'.length);
  return `:${IDENTIFIER.test(name) || OPERATOR.test(name) ? name : quoteText(name)}`;
}

/** A function's name in the language of its module. */
export const qualifiedName = (module: Atom, name: Atom): string =>
  ALIAS.test(module.name) ? `${elixirAtom(module)}.${name.name}` : `${formatAtom(module)}:${formatAtom(name)}`;

export const isKeywordKey = (key: Term): key is Atom => key instanceof Atom && !key.name.startsWith('Elixir.');
export const elixirKey = ({ name }: Atom): string => `${IDENTIFIER.test(name) ? name : quoteText(name)}:`;

export const isKeywordPair = (term: Term): term is readonly [Atom, Term] & Term =>
  isTuple(term) && term.length === 2 && isKeywordKey(term[0]);

/** In a charlist, only ASCII counts as printable. */
export const isPrintableAscii = (term: Term): term is number =>
  typeof term === 'number' && ((term >= 32 && term < 127) || (term >= 7 && term <= 13) || term === 27);

const isPrintableText = (text: string): boolean =>
  [...text].every((each) => !/\p{Cc}/u.test(each) || isPrintableAscii(each.charCodeAt(0)));

export const structNameOf = (map: TermMap): Atom | undefined => [map.get(STRUCT)].find((name) => name instanceof Atom);

/** A term that has no parts to write. */
export function elixirLeaf(term: Term): string {
  if (term instanceof Atom) return elixirAtom(term);
  if (term instanceof ExternalFun) return `&${elixirAtom(term.module)}.${term.name.name}/${term.arity}`;
  const text = formatTerm(term);
  if (term instanceof Pid) return `#PID${text}`;
  if (term instanceof Reference) return text.replace('#Ref', '#Reference');
  if (!(term instanceof LocalFun)) return term instanceof Port ? text : text.replace('e+', 'e');
  const { index, oldUniq, arity, module } = term.definition;
  return `#Function<${index}.${oldUniq}/${arity} in ${elixirAtom(module)}>`;
}

export function elixirBytes(bits: Bitstring, maxLength?: number): string {
  return formatTerm(bits, { maxLength })
    .replaceAll(',', ', ')
    .replace(/:(\d)>>$/, '::size($1)>>');
}

/** The whole term, up to about `limit` characters. */
export function elixirSource(root: Term, strings = true, limit = Number.POSITIVE_INFINITY): string {
  let source = '';
  const pending: (Term | string)[] = [root];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (source.length > limit) return `${source}...`;
    if (typeof next === 'string') source += next;
    else for (const piece of piecesOf(next, strings).reverse()) pending.push(piece);
  }
  return source;
}

type Pieces = (Term | string)[];

const joined = (open: string, items: readonly Pieces[], close: string): Pieces => [
  open,
  ...items.flatMap((item, index) => (index > 0 ? [', ', ...item] : item)),
  close,
];

function piecesOf(term: Term, strings: boolean): Pieces {
  if (isTuple(term))
    return joined(
      '{',
      term.map((element) => [element]),
      '}',
    );
  if (term instanceof Bitstring) {
    const text = term.bitSize % 8 === 0 ? decodeUtf8(bytesOf(term)) : undefined;
    return [text !== undefined && isPrintableText(text) ? quoteText(text) : elixirBytes(term)];
  }
  if (term instanceof TermMap) {
    const name = structNameOf(term);
    const [keys, values] = term.inKeyOrder();
    const areKeywords = keys.every(isKeywordKey);
    const fields = keys.map(
      (key, at): Pieces => (areKeywords ? [`${elixirKey(key as Atom)} `, values[at]] : [key, ' => ', values[at]]),
    );
    return joined(
      `%${name ? elixirAtom(name) : ''}{`,
      fields.filter((_, at) => name === undefined || keys[at] !== STRUCT),
      '}',
    );
  }
  if (!(term instanceof Cons)) return [elixirLeaf(term)];
  const proper = elementsOf(term);
  if (strings && proper?.every(isPrintableAscii))
    return [`~c${quoteText(proper.map((code) => String.fromCharCode(code)).join(''))}`];
  if (proper?.every(isKeywordPair))
    return joined(
      '[',
      proper.map(([key, value]) => [`${elixirKey(key)} `, value]),
      ']',
    );
  const items: Pieces[] = [];
  let rest: Term = term;
  for (; rest instanceof Cons; rest = rest.tail) items.push([rest.head]);
  return [...joined('[', items, ''), ...(rest === NIL ? [] : [' | ', rest]), ']'];
}
