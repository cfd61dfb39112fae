import { writeChunks } from '@beamscope/beam';
import { readDebugInfo } from '@beamscope/debugger';
import { atom } from '@beamscope/term';
import type { ModuleSource, Outcome } from '../api.ts';
import { textOfFile } from '../files/accept.ts';
import { notOpened, notPrintable } from '../problems.ts';
import type { Run } from '../run/run.ts';
import { firstDifference } from '../source/match-source.ts';
import { printModule } from '../source/print-module.ts';

/** The code of the version that is loaded, which a program may have replaced since its file was opened. */
export function sourceOf(run: Run, name: string): Outcome<ModuleSource> {
  const [debugged, opened] = [run.engine.module(atom(name)), run.files.module(name)];
  const beam = debugged?.file ?? opened?.beam;
  const info = beam && readDebugInfo(writeChunks(beam.chunks));
  if (info?.kind !== 'abstractCode') return { kind: 'refused', problem: opened?.whyNotDebugged ?? notOpened(name) };
  const source = run.files.sourceOf(name);
  const text = source ? textOfFile(source) : '';
  try {
    const file = source && { name: source.name, text, differsAt: firstDifference(info.forms, text) };
    const executableLines = debugged?.executableLines ?? [];
    return { kind: 'done', value: { reconstructed: printModule(info.forms), file, executableLines } };
  } catch (error) {
    return { kind: 'refused', problem: notPrintable(name, error) };
  }
}
