// `tty_sl`, through which the shell of OTP 25 edits lines. Later releases do this in Erlang, over `prim_tty`.
import { decodeLatin1, decodeUtf8, encodeUtf8, listOf, OK, type Term } from '@beamscope/term';
import type { Screen } from '../host.ts';
import type { Process } from '../processes/process.ts';
import { type History, Versioned } from '../state/history.ts';
import type { Driver, OpenPort } from './port.ts';

enum Operation {
  Put,
  Move,
  Insert,
  Delete,
  Beep,
  PutAndConfirm,
}

/** `user_drv` adds a magic number to each of its requests. */
const REQUEST = { windowSize: 0x018b0900 + 100, getUnicode: 0x018b0900 + 101, setUnicode: 0x018b0900 + 102 };
const ESCAPE = '\x1b';
const CHARACTER = new RegExp(`${ESCAPE}\\[[\\d;]*m|.`, 'gsu');
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/u;
const TAB_WIDTH = 8;

function columnAfter(column: number, character: string): number {
  if (character === '\t') return column + TAB_WIDTH - (column % TAB_WIDTH);
  if (character < ' ' || /\p{M}/u.test(character)) return column;
  return column + (WIDE.test(character) ? 2 : 1);
}

const steps = (count: number, direction: string): string => (count > 0 ? `${ESCAPE}[${count}${direction}` : '');

/** Keeps the last line of the screen, prompt included, and draws it again when it changes. */
class LineEditor extends Versioned implements Driver {
  private line: readonly string[] = [];
  private cursor = 0;
  private isUnicode = true;

  constructor(
    history: History,
    private readonly screen: Screen,
  ) {
    super(history);
  }

  output(port: OpenPort, request: Uint8Array): void {
    this.willChange();
    port.node.host.streams.write('stdout', encodeUtf8(this.perform(request[0], request.subarray(1))));
    if (request[0] === Operation.PutAndConfirm) port.tell(port.owner, OK);
  }

  control(_port: OpenPort, request: number, bytes: Uint8Array): Term | undefined {
    const { columns, rows } = this.screen.size();
    if (request === REQUEST.windowSize) return listOf([columns, rows].flatMap((size) => [size & 255, size >> 8, 0, 0]));
    if (request !== REQUEST.getUnicode && request !== REQUEST.setUnicode) return undefined;
    const { isUnicode } = this;
    this.willChange();
    if (request === REQUEST.setUnicode) this.isUnicode = bytes[0] !== 0;
    return listOf([Number(isUnicode)]);
  }

  stop(): void {
    this.screen.setRawInput(false);
  }

  /** Gives what to send to the screen. */
  private perform(operation: Operation, data: Uint8Array): string {
    const { line, cursor } = this;
    const text = decodeUtf8(data) ?? decodeLatin1(data);
    const reached = Math.min(Math.max(cursor + (((data[0] << 24) >> 16) | data[1]), 0), line.length);
    switch (operation) {
      case Operation.Put:
      case Operation.PutAndConfirm:
        return text
          .split(/([\r\n])/)
          .map((part, at, parts) => this.put(part, at === parts.length - 1))
          .join('');
      case Operation.Insert: {
        const added = text.match(CHARACTER) ?? [];
        return this.show([...line.slice(0, cursor), ...added, ...line.slice(cursor)], cursor + added.length);
      }
      case Operation.Move:
        return this.show(line, reached);
      case Operation.Delete:
        return this.show(
          line.toSpliced(Math.min(cursor, reached), Math.abs(reached - cursor)),
          Math.min(cursor, reached),
        );
      default:
        return '\x07';
    }
  }

  /** Writes over what is at the cursor. */
  private put(text: string, isLast: boolean): string {
    const { line, cursor } = this;
    if (text === '\r' || text === '\n') {
      this.line = [];
      this.cursor = 0;
      return text === '\n' ? '\r\n' : text;
    }
    const added = text.match(CHARACTER) ?? [];
    const changed = [...line.slice(0, cursor), ...added, ...line.slice(cursor + added.length)];
    if (cursor < line.length) return this.show(changed, cursor + added.length);
    this.line = changed;
    this.cursor = changed.length;
    return isLast && text !== '' ? text + this.wrapIfAtEdge() : text;
  }

  private show(line: readonly string[], cursor: number): string {
    const toStart = `\r${steps(this.placeOf(this.cursor).row, 'A')}`;
    this.line = line;
    this.cursor = cursor;
    const [end, target] = [this.placeOf(line.length), this.placeOf(cursor)];
    const toCursor = `\r${steps(end.row - target.row, 'A')}${steps(target.column, 'C')}`;
    return `${toStart}${line.join('')}${this.wrapIfAtEdge()}${ESCAPE}[J${toCursor}`;
  }

  /** A terminal leaves its cursor in the last column until one more character comes. */
  private wrapIfAtEdge(): string {
    const { row, column } = this.placeOf(this.line.length);
    return row > 0 && column === 0 ? ' \b' : '';
  }

  private placeOf(index: number): { row: number; column: number } {
    const width = this.screen.size().columns || 80;
    const offset = this.line.slice(0, index).reduce(columnAfter, 0);
    return { row: Math.floor(offset / width), column: offset % width };
  }
}

export const namesTtyDriver = (command: string | undefined): command is string => /^tty_sl\b/.test(command ?? '');

/** Gives `undefined` if there is no terminal, and the shell then reads whole lines. */
export function openTty(process: Process, command: string): Term | undefined {
  const { host, history, ports, terminal } = process.node;
  const { screen } = host.streams;
  if (screen === undefined) return undefined;
  screen.setRawInput(true);
  const port = ports.open(command, new LineEditor(history, screen), { binary: false, eof: true }, process.pid);
  process.link(port);
  terminal.readThrough(port);
  return port.id;
}
