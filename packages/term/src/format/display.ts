// Terms as ERTS itself prints them (erl_printf_term.c). The text does not always read back.
import type { Atom } from '../atom.ts';
import { bytesOf } from '../bits.ts';
import type { Term } from '../types.ts';
import { decodeLatin1 } from '../utf8.ts';
import { formatScientific } from './float.ts';
import type { NodeNaming } from './identifiers.ts';
import { formatBytes, octalEscape, quote } from './syntax.ts';
import { type Notation, printTerm, textOfList } from './walk.ts';

/** As `erlang:display/1`, without the line break. */
export const displayTerm = (term: Term, options: NodeNaming & { maxLength?: number } = {}): string =>
  printTerm(term, DISPLAY, options, options.maxLength ?? Number.POSITIVE_INFINITY).slice(0, options.maxLength);

const BARE_ATOM = /^[a-zß-öø-ÿ][\wÀ-ÖØ-öø-ÿ]*$/;

function displayAtom({ name }: Atom): string {
  if (BARE_ATOM.test(name)) return name;
  // ERTS does not know the escapes \e and \d.
  return quote(name, "'").replace(/\\./g, (sequence) =>
    sequence === '\\e' ? octalEscape('\x1b') : sequence === '\\d' ? '\x7f' : sequence,
  );
}

const isAsciiGraphic = (code: number): boolean => code >= 32 && code <= 126;
const isDisplayable = (code: number): boolean =>
  isAsciiGraphic(code) || (code >= 160 && code <= 255) || code === 9 || code === 10 || code === 13;

const displayString = (text: string): string => `"${text.replaceAll('"', '\\"').replaceAll('\n', '\\n')}"`;

const DISPLAY: Notation = {
  arrow: '=>',
  equals: '=',
  atom: displayAtom,
  float: (value) => formatScientific(value, 6),
  bitstring(bits, room) {
    const isText = bits.bitSize > 0 && bits.bitSize % 8 === 0 && bytesOf(bits).every(isAsciiGraphic);
    return isText ? `<<${displayString(decodeLatin1(bytesOf(bits)))}>>` : formatBytes(bits, room);
  },
  string(list) {
    const text = textOfList(list, isDisplayable, Number.POSITIVE_INFINITY);
    return text === undefined ? undefined : displayString(text);
  },
};
