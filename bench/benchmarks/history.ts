import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { CHECKPOINT_BYTES } from '../../packages/session/src/history/checkpoints.ts';
import type { Problem, SessionHost } from '../../packages/session/src/index.ts';
import { restoreSetup } from '../../packages/session/src/replay/recording.ts';
import { Driver } from '../../packages/session/src/run/driver.ts';
import { Run } from '../../packages/session/src/run/run.ts';
import { historyApi } from '../../packages/session/src/services/history.ts';
import { linkApi } from '../../packages/session/src/services/links.ts';
import { Session } from '../../packages/session/src/session.ts';
import { ScriptError } from '../../scripts/support/commands.ts';
import { inProject } from '../../scripts/support/places.ts';
import { type Figure, percentile, ratio } from '../support/figures.ts';
import { scratchFolder } from '../support/nodes.ts';

export const title = 'Time travel, after a minute of 1,000 busy processes';

const BUSY_MILLISECONDS = 60_000;
const ROUND_REDUCTIONS = 40e6;
const COMMAND = { kind: 'input', shell: 1, text: 'busy:start(1000).', awaited: false } as const;
const BREAKPOINT = { module: 'busy', line: 19, active: true, action: 'delete', condition: '' } as const;

const setup = {
  files: [{ name: 'busy.beam', bytes: new Uint8Array(readFileSync(join(scratchFolder, 'busy.beam'))) }],
  breakpoints: [],
};

let skipped = 0;
const host: SessionHost = {
  fetchOtp: async (name) => new Uint8Array(readFileSync(inProject('public/otp', name))),
  now: () => performance.now() + skipped,
  sleep: (milliseconds) => (milliseconds > 0 ? setTimeout(Math.min(milliseconds, 20)) : setImmediate()),
  newWorld: () => ({ seed: 1, startedAt: 0, utcOffset: 0 }),
};

async function timed(task: () => Promise<Problem | undefined>): Promise<number> {
  const start = performance.now();
  const problem = await task();
  if (problem) throw new ScriptError(`${problem.title}. ${problem.detail}`);
  return performance.now() - start;
}

/** Two nodes take turns at the same work. One is driven as the page does it, and the other has no checkpoint at all. */
async function costOfCheckpoints(session: Session): Promise<Figure> {
  const drivers: Driver[] = [];
  for (const keepsHistory of [true, false]) {
    const run = new Run(await session.otp.packs(session.release), { release: session.release, ...host.newWorld() });
    const driver = new Driver(run, host, session.otp, () => {});
    if (!keepsHistory) driver.checkpoints.afterWork = () => {};
    await driver.runWhile(() => !run.isBooted || run.isBusy);
    await restoreSetup(setup, driver, session.privateNode);
    await driver.give(() => ({ command: COMMAND }));
    drivers.push(driver);
  }
  const totals = [0, 0];
  for (let round = 0; round < 8; round++) {
    for (const [index, driver] of drivers.entries()) {
      const end = driver.run.node.reductions + ROUND_REDUCTIONS;
      const time = await timed(() => driver.runWhile(() => driver.run.node.reductions < end).then(() => driver.fault));
      // The first round warms the engine up.
      if (round > 0) totals[index] += time;
    }
  }
  return ratio('A run with checkpoints, against one without', totals[0], totals[1], 'ms', 1.15);
}

async function growthOfIdleLink(session: Session): Promise<Figure> {
  const size = async () => {
    const made = await linkApi(session).share({});
    return made.kind === 'done' ? made.value.fragment.length : Number.NaN;
  };
  await setTimeout(500);
  const before = await size();
  for (let minute = 0; minute < 60; minute++) {
    skipped += 60_000;
    await setTimeout(25);
  }
  return {
    what: 'The link of a node that has idled for an hour, against a fresh one',
    value: (await size()) / before,
    unit: '×',
  };
}

export async function measure(): Promise<Figure[]> {
  const session = new Session(host);
  const history = historyApi(session);
  await session.start(setup);
  const figures = [await growthOfIdleLink(session), await costOfCheckpoints(session)];

  await session.give(() => COMMAND);
  await setTimeout(BUSY_MILLISECONDS);
  await session.give(() => ({ kind: 'setBreakpoint', ...BREAKPOINT }));
  const { run, checkpoints } = session.stage.driver as Driver;
  const pid = `<0.${run.stops.latestProcess?.number}.0>`;
  const { bytes } = checkpoints;

  const steps: number[] = [];
  while (steps.length < 41) steps.push(await timed(() => history.goBack(pid, 'over')));
  // The busy minute is the middle third of the timeline, between the command and the stop.
  const jumps: number[] = [];
  while (jumps.length < 30)
    jumps.push(await timed(() => history.goToPosition((1 + ((jumps.length * 0.618 + 0.01) % 1)) / 3)));
  session.stage.driver?.end();
  return [
    { what: 'Step Back, median of 41', value: percentile(steps, 50), unit: 'ms', target: 100 },
    { what: 'A jump to any point, slowest of 30', value: Math.max(...jumps), unit: 'ms', target: 1000 },
    {
      what: 'Checkpoints, by their own estimate',
      value: bytes / 2 ** 20,
      unit: 'MB',
      target: CHECKPOINT_BYTES / 2 ** 20,
    },
    ...figures,
  ];
}
