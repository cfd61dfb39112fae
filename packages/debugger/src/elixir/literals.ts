// Elixir keeps no line for a literal, so a clause that only returns one would seem to stand at its head.
import { type Term, textOf } from '@beamscope/term';
import { listIn, nameIn, tagOf, tupleIn } from '../syntax/forms.ts';

const CONTINUES_BLOCK = /^\s*(?:else|rescue|catch|after|when|do|[)\]}])/;

const indentOf = (line: string): number => line.search(/\S/);
const escaped = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');

/** Finds literals in the source by their spelling. */
export class LiteralFinder {
  private readonly lines: readonly string[];
  private readonly taken = new Set<number>();

  constructor(source: string) {
    this.lines = ['', ...source.split('\n')];
  }

  /** The line of a literal that is the value of a block, which starts on line `head`. It is not before line `after`. */
  find(literal: Term, head: number, after: number): number | undefined {
    const spelling = spellingOf(literal);
    const first = this.lines[head] ?? '';
    if (new RegExp(`(?:->|\\bdo:|\\belse:)\\s*${spelling}`).test(first)) return head;
    const isIt = new RegExp(`^\\s*(?:(?:do|else):\\s*)?${spelling}(?!.*->\\s*$)`);
    const candidates: number[] = [];
    for (let number = head + 1; number < this.lines.length; number++) {
      const line = this.lines[number];
      if (line.trim() !== '' && indentOf(line) <= indentOf(first) && !CONTINUES_BLOCK.test(line)) break;
      if (number > after && !this.taken.has(number) && isIt.test(line)) candidates.push(number);
    }
    // The same literal further in belongs to an inner block.
    const [found] = candidates.sort((left, right) => indentOf(this.lines[left]) - indentOf(this.lines[right]));
    this.taken.add(found);
    return found;
  }
}

/** A regular expression for how it starts. */
function spellingOf(literal: Term): string {
  const node = tupleIn(literal);
  switch (tagOf(node)) {
    case 'atom': {
      const name = nameIn(node[2]);
      if (name.startsWith('Elixir.')) return '(?:[A-Z]|__MODULE__)';
      return `${/^(?:nil|true|false)$/.test(name) ? '' : ':"?'}${escaped(name)}(?!\\w)`;
    }
    case 'tuple':
      return `\\{\\s*(?:$|${listIn(node[2]).map(spellingOf)[0] ?? ''})`;
    case 'nil':
    case 'cons':
      return "(?:\\[|~[cw]|')";
    case 'bin':
      return `(?:~[sS]|"(?:""|${escaped(/^\w*/.exec(textIn(listIn(node[2])[0]))?.[0] ?? '')}))`;
    default:
      return '[-?\\d]';
  }
}

function textIn(segment: Term | undefined): string {
  const content = segment === undefined ? undefined : tupleIn(tupleIn(segment)[2]);
  return (content && tagOf(content) === 'string' && textOf(content[2])) || '';
}
