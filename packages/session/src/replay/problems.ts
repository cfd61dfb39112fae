// How a replay fell short of its link, in the user's words.
import type { Problem } from '../api.ts';
import { releaseNotBuilt } from '../problems.ts';

export const linkOnOtherRelease = (recorded: number, release: number): Problem => ({
  title: `This link was made on OTP ${recorded}, which this build lacks`,
  detail: `It was opened on OTP ${release}, where the run may differ. ${releaseNotBuilt(recorded).detail}`,
});

export const replayCancelled: Problem = {
  title: 'The link was not replayed to its end',
  detail: 'The node was restarted meanwhile. Reload the page to try again.',
};

const NOT_EXACT =
  'The run did not come out step for step as it was recorded, perhaps because OTP or Beamscope differs here.';

export const commandsRepeated: Problem = {
  title: 'The link was not replayed exactly',
  detail: `${NOT_EXACT} Its commands were repeated and reached the same stops; pids, times and values may differ.`,
};

export const viewNotReached = ({ title, detail }: Problem): Problem => ({
  title,
  detail: `${detail} The link was made in the past of its run, and this is that run's end.`,
});

export const endedElsewhere: Problem = {
  title: 'The link did not reach the same place',
  detail: `${NOT_EXACT} Its commands were repeated, but the processes stand elsewhere. Go on from here, or restart the node.`,
};

export const repeatedInPart = (given: number, total: number): Problem => ({
  title: 'The link was replayed only in part',
  detail: `${NOT_EXACT} After ${given} of its ${total} commands it went another way. All its files and breakpoints are here.`,
});
