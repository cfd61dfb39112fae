import type { Position } from '@beamscope/debugger';

/** No real module is this long, and an editor could not show one that claimed to be. */
const LINE_LIMIT = 1_000_000;
const COLUMN_LIMIT = 120;
const INDENT = 4;
const WRAP_COLUMN = 80;

interface Token {
  readonly text: string;
  /** Abstract code keeps no position for commas, closing brackets and most keywords. */
  position: Position | undefined;
  /** An opening bracket goes wherever the token after it goes. */
  readonly leads?: boolean;
  /** For `of`, `catch`, `after` and `end`: the token that began their construct. */
  readonly opener?: Token;
  /** Where to go on, on the next line, if the token does not fit on this one. */
  readonly wrapsTo?: number;
  readonly depth: number;
  /** Where the line starts on which the token was put, once it has been. */
  placed?: { readonly line: number; readonly indent: number };
}

/** Collects the tokens of a module, then sets each on the line that it came from. */
export class Layout {
  private readonly tokens: Token[] = [];
  private depth = 0;

  put(text: string, position?: Position): Token {
    return this.add({ text, position, depth: this.depth });
  }

  lead(text: string): void {
    this.add({ text, position: undefined, leads: true, depth: this.depth });
  }

  /** A keyword that gets a line of its own, if its construct spans several and one is free. */
  divide(text: string, opener: Token): void {
    this.add({ text, position: undefined, opener, depth: this.depth });
  }

  /** An item of a list that has no positions. Such a list spreads over the lines that are free. */
  wrap(text: string, indent: number): void {
    this.add({ text, position: undefined, wrapsTo: indent, depth: this.depth });
  }

  indented(print: () => void): void {
    this.depth++;
    print();
    this.depth--;
  }

  separated<Item>(items: readonly Item[], separator: string, print: (item: Item) => void): void {
    items.forEach((item, index) => {
      if (index > 0) this.put(separator);
      print(item);
    });
  }

  toString(): string {
    const nextLines = this.resolvePositions();
    const lines = [''];
    const indenter = new Indenter();
    let indent = 0;
    this.tokens.forEach((token, index) => {
      const ownIndent = lines.length + 1 < nextLines[index] ? indentOnFreeLine(token, lines) : undefined;
      const line = ownIndent === undefined ? Math.min(token.position?.line ?? 0, LINE_LIMIT) : lines.length + 1;
      if (line > lines.length) {
        indent = ownIndent ?? indenter.indentOf(token);
        while (lines.length < line) lines.push('');
        lines[line - 1] = ' '.repeat(indent) + token.text.trimStart();
      } else lines[lines.length - 1] += token.text;
      token.placed = { line: lines.length, indent };
    });
    return `${lines.map((line) => line.trimEnd()).join('\n')}\n`;
  }

  private add(token: Token): Token {
    this.tokens.push(token);
    return token;
  }

  /** Places the leading tokens, and gives for each token the line of the next one that has a position. */
  private resolvePositions(): number[] {
    const nextLines = new Array<number>(this.tokens.length);
    let next: Position = { line: LINE_LIMIT, column: undefined };
    for (let index = this.tokens.length - 1; index >= 0; index--) {
      const token = this.tokens[index];
      nextLines[index] = next.line;
      const after = this.tokens[index + 1]?.position;
      if (token.leads && after)
        token.position = { line: after.line, column: after.column && after.column - token.text.trimStart().length };
      if (token.position !== undefined && token.position.line > 0) next = token.position;
    }
    return nextLines;
  }
}

/** Gives an indent if the token would rather start the next line than go on with this one. */
function indentOnFreeLine({ text, opener, wrapsTo }: Token, lines: readonly string[]): number | undefined {
  if (opener?.placed && opener.placed.line < lines.length) return opener.placed.indent;
  return lines[lines.length - 1].length + text.length > WRAP_COLUMN ? wrapsTo : undefined;
}

/** Indents as the source did, where that is known. A tab counts as one column, so it is not always. */
class Indenter {
  /** The lines that enclose the present one, outermost first. */
  private readonly enclosing: { depth: number; indent: number }[] = [];

  indentOf({ position, depth }: Token): number {
    while ((this.enclosing.at(-1)?.depth ?? -1) >= depth) this.enclosing.pop();
    const outer = this.enclosing.at(-1)?.indent ?? 0;
    const given = Math.min(position?.column ?? 1, COLUMN_LIMIT) - 1;
    const indent = depth === 0 || given > outer + 1 ? Math.max(given, 0) : outer + INDENT;
    this.enclosing.push({ depth, indent });
    return indent;
  }
}
