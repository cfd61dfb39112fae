import type { CodeApi } from '../api.ts';
import { placePending } from '../breakpoints.ts';
import { openFiles } from '../files/open-files.ts';
import { needBeyond } from '../files/release-needed.ts';
import * as problems from '../problems.ts';
import type { Session } from '../session.ts';
import { sourceOf } from '../views/source.ts';

export const codeApi = (session: Session): CodeApi => ({
  openFiles(files) {
    const { stage } = session;
    return session.command(async (earlier) => {
      const need = needBeyond(session.release, files);
      const release = await session.otp.nearestBuilt(need?.release ?? session.release);
      const isSwitching = release > session.release && stage === session.stage;
      const unrestored = isSwitching ? await session.switchRelease(stage, earlier, release) : [];
      const driver = stage.driver ?? earlier;
      const opened = await openFiles(files, driver, session.privateNode);
      const unplaced = await placePending(opened.modules, driver, session.privateNode);
      return {
        ...opened,
        switchedFor: isSwitching ? need?.file : undefined,
        problems: [...unrestored, ...session.tooNew(files), ...opened.problems, ...unplaced],
      };
    });
  },

  source(module) {
    const run = session.stage.driver?.run;
    return run ? sourceOf(run, module) : { kind: 'refused', problem: problems.nodeNotRunning };
  },
});
