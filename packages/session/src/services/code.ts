import { writeChunks } from '@beamscope/beam';
import type { CodeApi, Compiled, OpenedFiles, Outcome, Problem } from '../api.ts';
import { type Bench, eachInTurn } from '../files/bench.ts';
import { findBeam } from '../files/code-path.ts';
import { debugModule, stopDebugging } from '../files/debugging.ts';
import { acceptFiles, openFiles } from '../files/open-files.ts';
import { fileNameOf } from '../files/paths.ts';
import { notInCodePath } from '../files/problems.ts';
import { compileTests, createFile, recompile } from '../files/recompile.ts';
import { needBeyond } from '../files/release-needed.ts';
import { textOfFile } from '../files/text.ts';
import { pastLeftAlone } from '../history/problems.ts';
import { nodeNotRunning } from '../problems.ts';
import type { Driver } from '../run/driver.ts';
import type { Session } from '../session.ts';
import { catalogueOf } from '../views/code.ts';
import { insideOf } from '../views/inside.ts';
import { sourceOf } from '../views/source.ts';

const NOTHING_LOADED = { modules: [], failed: [], hasFailed: true, problems: [pastLeftAlone] };

export function codeApi(session: Session): CodeApi {
  const { workshop, privateNode } = session;
  const run = () => session.stage.driver?.run;

  /** It builds on the run's files, so in the past the user must first say which run that is. */
  const working = <Result>(declined: Result, task: (driver: Driver) => Promise<Result>): Promise<Result> =>
    session.command(async (driver) =>
      (await driver.gate.agree()) ? task(driver).finally(() => workshop.onProgress(undefined)) : declined,
    );

  /** It does not wait behind commands. */
  const looking = async <Value>(look: (bench: Bench) => Promise<Outcome<Value>>): Promise<Outcome<Value>> => {
    const present = run();
    return present ? look({ run: present, privateNode }) : { kind: 'refused', problem: nodeNotRunning };
  };

  return {
    openFiles(given) {
      const { stage } = session;
      return working<OpenedFiles>(NOTHING_LOADED, async (earlier) => {
        const { files, problems } = await acceptFiles(workshop, given);
        const need = needBeyond(session.release, files);
        const release = await session.otp.nearestBuilt(need?.release ?? session.release);
        const isSwitching = release > session.release && stage === session.stage;
        const unrestored = isSwitching ? await session.switchRelease(stage, earlier, release) : [];
        const opened = await openFiles(files, stage.driver ?? earlier, workshop);
        return {
          ...opened,
          switchedFor: isSwitching ? need?.file : undefined,
          problems: [...unrestored, ...session.tooNew(files), ...problems, ...opened.problems],
        };
      });
    },

    source: (module, choice) => looking((bench) => sourceOf(bench, module, choice)),
    inside: (module, view) => looking((bench) => insideOf(bench, module, view)),
    catalogue: () => session.command(async (driver) => catalogueOf(driver.run)),

    debugModules: (modules) =>
      working<readonly Problem[]>([], async (driver) => {
        const found = await eachInTurn(workshop, 'Reading modules', modules, (module) =>
          debugModule(module, driver, privateNode),
        );
        return found.filter((problem): problem is Problem => problem !== undefined);
      }),

    stopDebugging: (modules) =>
      session.command(async (driver) => {
        for (const module of modules) await stopDebugging(module, driver);
      }),

    createFile(name) {
      const outcome = createFile(name, run(), workshop);
      session.publisher.publish();
      return outcome;
    },

    fileText(name) {
      const [saved, draft] = [run()?.files.set.get(name), workshop.draftOf(name)];
      return saved === undefined && draft === undefined ? undefined : { saved: saved && textOfFile(saved), draft };
    },

    editFile(name, text) {
      const present = run();
      workshop.edit(present, name, text);
      if (present) workshop.expectCompiling(present, name);
    },

    compileFile: (name) => working<Compiled>(NOTHING_LOADED, (driver) => recompile([name], driver, workshop)),
    cancelCompiling: () => workshop.cancel(),
    prepareTests: (module) => working<Compiled>(NOTHING_LOADED, (driver) => compileTests(module, driver, workshop)),
    exportFile: (name) => workshop.draftFiles((other) => other === name).at(0) ?? run()?.files.set.get(name),

    exportBeam: (module) =>
      looking(async (bench) => {
        const beam = await findBeam(bench, module);
        return beam
          ? { kind: 'done', value: { name: fileNameOf(module, 'beam'), bytes: writeChunks(beam.chunks) } }
          : { kind: 'refused', problem: notInCodePath(module) };
      }),
  };
}
