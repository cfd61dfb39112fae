import type { Atom, Term } from '@beamscope/term';
import type { Preview } from '../api.ts';
import { ElixirPreviewWriter } from '../elixir/preview.ts';
import { type Notation, PreviewWriter } from './preview-writer.ts';

export type { Notation };

const writerFor = (notation: Notation): PreviewWriter =>
  notation.language === 'elixir' ? new ElixirPreviewWriter(notation) : new PreviewWriter(notation);

/** A term in about `room` characters. The cost does not depend on its size. */
export function previewOf(term: Term, notation: Notation, room: number): Preview {
  const writer = writerFor(notation);
  writer.term(term, room);
  return writer.parts;
}

export function previewOfCall(
  module: Atom,
  name: Atom,
  callArguments: readonly Term[],
  notation: Notation,
  room: number,
): Preview {
  const writer = writerFor(notation);
  writer.put('function', writer.callee(module, name));
  writer.elements('(', callArguments, ')', room);
  return writer.parts;
}

export const textOfPreview = (preview: Preview): string => preview.map((part) => part.text).join('');
