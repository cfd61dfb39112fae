import { formatTerm } from '@beamscope/term';
import type { LinkApi, OpenedLink } from '../api.ts';
import { decodeLink, encodeLink } from '../link/codec.ts';
import type { Command, Link } from '../link/format.ts';
import * as problems from '../problems.ts';
import { replayExactly } from '../replay/exact.ts';
import { inputOfCommand, linkOf, restoreSetup, setupOfLink } from '../replay/recording.ts';
import { repeatCommands } from '../replay/repeat.ts';
import type { Session, Stage } from '../session.ts';

export const linkApi = (session: Session): LinkApi => ({
  share(focus) {
    return session.command(async (driver) => {
      // A link ends between two slices.
      await driver.runWhile(() => false);
      const fragment = encodeLink(linkOf(driver.run, session.options, focus));
      return fragment === undefined
        ? { kind: 'refused', problem: problems.tooLargeToShare }
        : { kind: 'done', value: fragment };
    });
  },

  checkLink(fragment) {
    const decoded = decodeLink(fragment);
    return decoded.kind === 'link' ? undefined : problems.refusedLink(decoded);
  },

  async openLink(fragment) {
    const decoded = decodeLink(fragment);
    if (decoded.kind !== 'link') return { kind: 'refused', problem: problems.refusedLink(decoded) };
    const { link } = decoded;
    session.options = link.options;
    return session.replaceStage(setupOfLink(link), async (stage) => {
      const release = await session.otp.nearestBuilt(link.world.release);
      const outcome = await replay(session, link, release, stage);
      const problem =
        release === link.world.release ? outcome.problem : problems.linkOnOtherRelease(link.world.release, release);
      if (stage !== session.stage) return { kind: 'refused', problem: problems.replayCancelled };
      const pid = stage.driver?.run.ancestry.pidOf(link.focus.process ?? '');
      return {
        kind: 'done',
        value: { ...outcome, problem, focus: { module: link.focus.module, process: pid && formatTerm(pid) } },
      };
    });
  },
});

async function replay(session: Session, link: Link, release: number, stage: Stage): Promise<Omit<OpenedLink, 'focus'>> {
  const attempt = async () => ({
    link,
    driver: await session.newRun(stage, { ...link.world, release }),
    inputOf: (command: Command) => inputOfCommand(command, link, session.privateNode),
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
