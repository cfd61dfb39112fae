import { decodeUtf8 } from '@beamscope/term';
import type { DumpFile } from '../api.ts';

export const LINE_FEED = 10;
export const COLON = 58;
const CHARACTERS_AT_ONCE = 4096;

export const readBytes = async (file: DumpFile, start: number, end: number): Promise<Uint8Array> =>
  new Uint8Array(await file.slice(start, Math.max(Math.min(end, file.size), start)).arrayBuffer());

/** ERTS writes atoms in UTF-8, but some slogans in Latin-1. */
export function textOf(bytes: Uint8Array): string {
  // A dump is nearly all ASCII, and to decode that a character at a time would take most of the time.
  let latin1 = '';
  for (let at = 0; at < bytes.length; at += CHARACTERS_AT_ONCE)
    latin1 += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHARACTERS_AT_ONCE));
  return /[\x80-\xff]/.test(latin1) ? (decodeUtf8(bytes) ?? latin1) : latin1;
}

export type Fields = ReadonlyMap<string, string>;

/** Finds single fields, which for a few is quicker than `fieldsOf`. */
export function lookupIn(section: string): Pick<Fields, 'get'> {
  const text = `\n${section}`;
  return {
    get(name) {
      const start = text.indexOf(`\n${name}: `);
      const end = start < 0 ? -1 : text.indexOf('\n', start + 1);
      return end < 0 ? undefined : text.slice(start + name.length + 3, text[end - 1] === '\r' ? end - 1 : end);
    },
  };
}

/** Lines of the form `Name: value`. A last line that was cut short is left out. */
export function fieldsOf(text: string): Fields {
  const fields = new Map<string, string>();
  for (let start = 0, end = text.indexOf('\n'); end >= 0; start = end + 1, end = text.indexOf('\n', start)) {
    const line = text.slice(start, text[end - 1] === '\r' ? end - 1 : end);
    const colon = line.indexOf(': ');
    if (colon > 0) fields.set(line.slice(0, colon), line.slice(colon + 2));
  }
  return fields;
}

/** The first number of a field, or 0. */
export function numberIn(fields: Pick<Fields, 'get'>, name: string): number {
  const number = Number.parseInt(fields.get(name) ?? '', 10);
  return Number.isFinite(number) && number > 0 ? number : 0;
}

/** From `0x00007f65e91ea158 (lists:sum/1 + 96)`. */
export const functionAt = (address: string): string =>
  /\((.*?)(?: \+ \d+)?\)\s*$/.exec(address.slice(0, 2000))?.[1] ?? '';
