import { breakLineOf, lineInItsFile, locationOfBreakLine, Program } from '@beamscope/debugger';
import { atom } from '@beamscope/term';
import type { Place, Problem } from '../api.ts';
import { setBreakpoint } from '../breakpoints/prepare.ts';
import type { PrivateNode } from '../private-node.ts';
import type { Driver } from '../run/driver.ts';
import type { Run } from '../run/run.ts';
import { lineMap } from '../source/line-map.ts';
import type { FileSet } from './file-set.ts';
import { instructionsOf } from './prepare.ts';
import { textOfFile } from './text.ts';

/** Takes the breakpoints of modules that have just been replaced to where their lines now are. */
export async function followLines(
  modules: readonly string[],
  before: FileSet,
  driver: Driver,
  privateNode: PrivateNode,
): Promise<Problem[]> {
  const moves = driver.run.setup().breakpoints.flatMap((setting) => {
    const line = modules.includes(setting.module) ? lineNow(driver.run, setting, before) : undefined;
    return line === undefined || line === setting.line ? [] : [{ setting, line }];
  });
  for (const { module, line } of moves.map(({ setting }) => setting))
    await driver.give(() => ({ command: { kind: 'deleteBreakpoint', module, line } }));
  const problems: Problem[] = [];
  for (const { setting, line } of moves) {
    const outcome = await setBreakpoint({ ...setting, line }, driver, privateNode);
    if (outcome.kind === 'set') continue;
    // Its condition may name a variable that has gone. An inactive one is not checked, so the text is kept.
    problems.push(outcome.problem);
    await setBreakpoint({ ...setting, line, active: false }, driver, privateNode);
  }
  return problems;
}

function lineNow({ files, engine }: Run, { module, line }: Place, before: FileSet): number | undefined {
  const old = files.oldModule(module);
  const tree = engine.module(atom(module))?.tree;
  if (old === undefined || tree === undefined) return undefined;
  // An instruction is followed by the line that it came from, unless the code is the same.
  const disassembled = old.whyNotDebugged && line !== lineInItsFile(line) ? instructionsOf(old.beam) : undefined;
  if (disassembled instanceof Program) {
    const isSame = disassembled.listing?.text === engine.module(atom(module))?.program.listing?.text;
    return isSame ? line : disassembled.listing?.sourceLineOf(lineInItsFile(line));
  }
  const oldTree = old.debuggee?.program.tree ?? tree;
  const at = locationOfBreakLine(oldTree, line);
  const header = at.file === oldTree.file ? undefined : before.closest(at.file ?? '');
  const from = header ?? old.source ?? before.sourceOf(old.beam);
  const to = header ? files.set.get(header.name) : files.module(module)?.source;
  const file = header ? tree.includedFiles.find((path) => files.set.closest(path) === to) : tree.file;
  if (from === undefined || to === undefined || file === undefined) return undefined;
  return breakLineOf(tree, { file, line: lineMap(textOfFile(from), textOfFile(to))(at.line) });
}
