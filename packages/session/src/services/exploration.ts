import type { ExplorationApi } from '../api.ts';
import { Exploration } from '../history/exploration.ts';
import * as problems from '../problems.ts';
import { openLink } from '../replay/open.ts';
import { restoreSetup } from '../replay/recording.ts';
import { Driver } from '../run/driver.ts';
import { Run } from '../run/run.ts';
import { Serial } from '../serial.ts';
import type { Session } from '../session.ts';

export function explorationApi(session: Session): ExplorationApi {
  const turns = new Serial();

  function cancelExploration(): void {
    if (session.exploration) session.exploration.isRunning = false;
    session.publisher.publish();
  }

  return {
    cancelExploration,

    exploreSchedules(text, total) {
      cancelExploration();
      return turns.run(async () => {
        const { host, otp, privateNode, publisher, release } = session;
        const expression = `${text.trim().replace(/\.$/, '')}.`;
        const parsed = await privateNode.parse(expression);
        if (parsed.kind === 'error') return problems.unparsable('expression', text, parsed.message);
        const run = new Run(await otp.packs(release), { release, ...host.newWorld() }, host.sliceLength);
        const driver = new Driver(run, host, otp, () => publisher.request());
        session.exploration = new Exploration(driver, expression, total);
        publisher.publish();
        await session.exploration.explore({ ...session.setup(), breakpoints: [] }, privateNode);
        publisher.publish();
        return driver.fault;
      });
    },

    openSchedule(seed) {
      cancelExploration();
      return turns.run(async () => {
        const recording = await session.exploration?.record(seed);
        if (recording === undefined) return { kind: 'refused', problem: problems.nodeNotRunning };
        const setup = session.setup();
        const outcome = await openLink(session, { ...recording, options: session.options, focus: {} });
        // Set afterwards, they stop nothing, and Reverse Continue finds them.
        await session.command((driver) => restoreSetup(setup, driver, session.privateNode));
        return outcome;
      });
    },
  };
}
