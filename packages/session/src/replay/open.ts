import { formatTerm } from '@beamscope/term';
import type { OpenedLink, Outcome } from '../api.ts';
import type { Command, Link } from '../link/format.ts';
import type { Driver } from '../run/driver.ts';
import type { Session, Stage } from '../session.ts';
import { replayExactly } from './exact.ts';
import * as problems from './problems.ts';
import { inputOfCommand, restoreSetup, setupOfLink } from './recording.ts';
import { repeatCommands } from './repeat.ts';

/** Replaces the session with the one in a link, and goes to the moment at which that was made. */
export function openLink(session: Session, link: Link): Promise<Outcome<OpenedLink>> {
  session.options = link.options;
  return session.replaceStage(setupOfLink(link), async (stage) => {
    const release = await session.otp.nearestBuilt(link.world.release);
    const { replay, problem } = await replayEitherWay(session, link, release, stage);
    const { view, note, focus } = link;
    const remark =
      view &&
      (replay === 'exact'
        ? await stage.driver?.travel.go('Going back', (player) => player.goTo(view).then(() => ({ at: 'here' })))
        : problem && problems.viewNotReached(problem));
    if (stage !== session.stage) return { kind: 'refused', problem: problems.replayCancelled };
    const pid = stage.driver?.run.ancestry.pidOf(focus.process ?? '');
    const isOtherRelease = release !== link.world.release;
    return {
      kind: 'done',
      value: {
        replay,
        note,
        problem: isOtherRelease ? problems.linkOnOtherRelease(link.world.release, release) : (remark ?? problem),
        focus: { ...focus, process: pid && formatTerm(pid) },
      },
    };
  });
}

async function replayEitherWay(
  session: Session,
  link: Link,
  release: number,
  stage: Stage,
): Promise<Pick<OpenedLink, 'replay' | 'problem'>> {
  const attempt = async () => ({
    link,
    driver: await session.newRun(stage, { ...link.world, release }),
    inputOf: (command: Command) => inputOfCommand(command, link, session.privateNode, (stage.driver as Driver).run),
    onProgress: (done: number, total: number) => {
      stage.preparation = { kind: 'replaying', done, total };
    },
  });
  if (await replayExactly(await attempt())) return { replay: 'exact', problem: undefined };
  const second = await attempt();
  const repetition = await repeatCommands(second);
  if (repetition.kind === 'arrived') return { replay: 'repeated', problem: problems.commandsRepeated };
  if (repetition.kind === 'endedElsewhere') return { replay: 'partial', problem: problems.endedElsewhere };
  await restoreSetup(stage.setup, second.driver, session.privateNode);
  return { replay: 'partial', problem: problems.repeatedInPart(repetition.given, link.commands.length) };
}
