import type { BeamFile } from '@beamscope/beam';
import { Program } from '@beamscope/debugger';
import { binaryOf } from '@beamscope/term';
import type { Problem } from '../api.ts';
import type { Bench } from '../files/bench.ts';
import { hasElixir } from '../files/code-path.ts';
import { elixirNotBuilt, elixirNotRead } from '../files/problems.ts';

export const ELIXIR_HELPER = 'beamscope_elixir';

/** Only Elixir's own backend can turn its debug information into abstract code. */
export async function elixirProgram(
  { run, privateNode }: Bench,
  beam: BeamFile,
  source: string | undefined,
): Promise<Program | Problem> {
  const { name } = beam.name;
  const { release } = run.world;
  if (!hasElixir(run)) return elixirNotBuilt(`${name}.beam`, release);
  const chunk = binaryOf(beam.chunks.get('Dbgi') ?? new Uint8Array());
  const forms = await privateNode.ask('forms', [beam.name, chunk], ELIXIR_HELPER);
  return forms.kind === 'ok'
    ? Program.fromElixir(beam, forms.value, source)
    : elixirNotRead(name, release, forms.message);
}
