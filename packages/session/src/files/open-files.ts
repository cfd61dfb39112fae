import type { InputFile, OpenedFiles, Problem } from '../api.ts';
import { PRIVATE_FOLDER, type PrivateNode } from '../private-node.ts';
import { nodeNotRunning, notCompiled } from '../problems.ts';
import type { Driver } from '../run/driver.ts';
import { acceptFile, fileNameOf, isBeam, isSource, wasCompiledIn } from './accept.ts';

/** Opens what it can of the files. A source that has no .beam to go with is compiled. */
export async function openFiles(
  files: readonly InputFile[],
  driver: Driver,
  privateNode: PrivateNode,
): Promise<OpenedFiles> {
  const { run } = driver;
  const problems: Problem[] = [];
  const opened = new Set<string>();

  const accept = (file: InputFile): InputFile[] => {
    const outcome = acceptFile(file);
    if (outcome.kind === 'refused') problems.push(outcome.problem);
    return outcome.kind === 'done' ? [outcome.value] : [];
  };
  const moduleOf = ({ name }: InputFile) =>
    run.files
      .modules()
      .find((module) => name === fileNameOf(module.name, 'beam') || name === fileNameOf(module.name, 'erl'));
  const open = async (file: InputFile): Promise<void> => {
    const refusal = await driver.give(() => run.inputToOpen(file));
    const module = moduleOf(file);
    if (refusal) problems.push(refusal.kind === 'refused' ? refusal.problem : nodeNotRunning);
    else if (module) opened.add(module.name);
    if (!refusal && isBeam(file) && module?.whyNotDebugged) problems.push(module.whyNotDebugged);
  };

  const accepted = files.flatMap(accept);
  for (const file of accepted.filter((file) => !isSource(file))) await open(file);
  for (const source of accepted.filter(isSource)) {
    const module = moduleOf(source);
    const hasBeam =
      module && (opened.has(module.name) || (module.forms && !wasCompiledIn(PRIVATE_FOLDER, module.beam)));
    if (!hasBeam) {
      const headers = run.files.current().filter(({ name }) => name.endsWith('.hrl'));
      const compiled = await privateNode.compile(source, headers);
      if (compiled.kind === 'error') {
        problems.push(notCompiled(source.name, compiled.message));
        continue;
      }
      for (const beam of accept({ name: `${source.name}.beam`, bytes: compiled.value })) await open(beam);
    }
    await open(source);
  }
  return { modules: [...opened], problems };
}
