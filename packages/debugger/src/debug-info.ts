import { type Chunks, readChunks } from '@beamscope/beam';
import { Atom, atom, decodeTerm, elementsOf, isTuple, type Term } from '@beamscope/term';

/**
 * - `noDebugInfo`: the module was compiled without `debug_info`, or was stripped.
 * - `encrypted`: it was compiled with `encrypt_debug_info`.
 * - `otherBackend`: only `backend` can turn the chunk into abstract code, as for Elixir.
 * - `unreadable`: the chunk is damaged, or of an unknown version.
 */
export type DebugInfoRefusal =
  | { readonly kind: 'noDebugInfo' | 'encrypted' | 'unreadable' }
  | { readonly kind: 'otherBackend'; readonly backend: string };

export type DebugInfo = { readonly kind: 'abstractCode'; readonly forms: Term } | DebugInfoRefusal;

/** Throws a `BeamFileError` if the bytes are no .beam file. */
export const readDebugInfo = (bytes: Uint8Array): DebugInfo => debugInfoIn(readChunks(bytes));

export function debugInfoIn(chunks: Chunks): DebugInfo {
  const chunk = chunks.get('Dbgi');
  if (chunk === undefined || chunk.length === 0) return { kind: 'noDebugInfo' };
  if (chunk[0] === 0) return { kind: 'encrypted' };
  const term = decodeTerm(chunk)?.term;
  if (term === undefined || !isTuple(term) || term[0] !== atom('debug_info_v1')) return { kind: 'unreadable' };
  const [, backend, data] = term;
  if (!(backend instanceof Atom) || data === undefined) return { kind: 'unreadable' };
  if (data === atom('none')) return { kind: 'noDebugInfo' };
  if (backend.name !== 'erl_abstract_code') return { kind: 'otherBackend', backend: backend.name };
  const forms = isTuple(data) ? data[0] : undefined;
  if (forms === atom('none')) return { kind: 'noDebugInfo' };
  return forms !== undefined && elementsOf(forms) !== undefined
    ? { kind: 'abstractCode', forms }
    : { kind: 'unreadable' };
}
