import type { Chunks } from '@beamscope/beam';
import {
  Atom,
  atom,
  COMPRESSED_HEADER_SIZE,
  decodeLatin1,
  decodeTerm,
  elementsOf,
  isCompressedTerm,
  isTuple,
  type Term,
} from '@beamscope/term';
import { Unzlib } from 'fflate';

/**
 * - `noDebugInfo`: the module was compiled without `debug_info`, or was stripped.
 * - `encrypted`: it was compiled with `encrypt_debug_info`.
 * - `otherBackend`: only `backend` can turn the chunk into abstract code, as for Elixir.
 * - `unknownVersion`: the chunk is a term, but not a `debug_info_v1`.
 * - `unreadable`: the chunk is damaged.
 */
export type DebugInfoRefusal =
  | { readonly kind: 'noDebugInfo' | 'encrypted' | 'unreadable' }
  | { readonly kind: 'unknownVersion'; readonly version: string }
  | { readonly kind: 'otherBackend'; readonly backend: string };

export type DebugInfo = { readonly kind: 'abstractCode'; readonly forms: Term } | DebugInfoRefusal;

export const ELIXIR_BACKEND = 'elixir_erl';

const NONE = atom('none');
/** Enough for the largest table of Deflate's codes, and the first atoms after it. */
const HEAD_SIZE = 512;
const ABSTRACT_CODE_HEAD = /^.{3,6}debug_info_v1.{2,3}erl_abstract_code.{2}l/s;
const ELIXIR_HEAD = /^.{3,6}debug_info_v1.{2,3}elixir_erl.{4,5}elixir_v1/s;

export function debugInfoIn(chunks: Chunks): DebugInfo {
  const chunk = chunks.get('Dbgi');
  if (chunk === undefined || chunk.length === 0) return { kind: 'noDebugInfo' };
  if (chunk[0] === 0) return { kind: 'encrypted' };
  const term = decodeTerm(chunk)?.term;
  const [version, backend, data] = term !== undefined && isTuple(term) ? term : [];
  if (!(version instanceof Atom)) return { kind: 'unreadable' };
  if (version.name !== 'debug_info_v1') return { kind: 'unknownVersion', version: version.name };
  if (!(backend instanceof Atom) || data === undefined) return { kind: 'unreadable' };
  if (data === NONE) return { kind: 'noDebugInfo' };
  if (backend.name !== 'erl_abstract_code') return { kind: 'otherBackend', backend: backend.name };
  const forms = isTuple(data) ? data[0] : undefined;
  if (forms === NONE) return { kind: 'noDebugInfo' };
  return forms !== undefined && elementsOf(forms) !== undefined
    ? { kind: 'abstractCode', forms }
    : { kind: 'unreadable' };
}

/** Why the chunks hold no abstract code, if they do not. It decodes no more than it must, so damage may show later. */
export function checkDebugInfo(chunks: Chunks): DebugInfoRefusal | undefined {
  const head = decodeLatin1(headOf(chunks.get('Dbgi') ?? new Uint8Array()));
  if (ABSTRACT_CODE_HEAD.test(head)) return undefined;
  if (ELIXIR_HEAD.test(head)) return { kind: 'otherBackend', backend: ELIXIR_BACKEND };
  const info = debugInfoIn(chunks);
  return info.kind === 'abstractCode' ? undefined : info;
}

function headOf(chunk: Uint8Array): Uint8Array {
  let head = chunk.subarray(1, HEAD_SIZE);
  if (!isCompressedTerm(chunk)) return head;
  try {
    new Unzlib((piece) => {
      head = piece.subarray(0, HEAD_SIZE);
    }).push(chunk.subarray(COMPRESSED_HEADER_SIZE, HEAD_SIZE));
  } catch {
    // Decoding the whole chunk will tell.
  }
  return head;
}
