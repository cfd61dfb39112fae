// Every refusal and failure in the user's words: the thing, the cause, and what to do.
import type { Place, Problem } from './api.ts';
import type { Need } from './files/release-needed.ts';
import type { LinkRefusal } from './link/codec.ts';
import { LINK_VERSION } from './link/format.ts';

const messageOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, '')}.`;

export const releaseNotBuilt = (release: number): Problem => ({
  title: `This build of Beamscope lacks OTP ${release}`,
  detail: `Run pnpm build in Beamscope's folder: it fetches OTP ${release}, or says how to install it. Then reload the page.`,
});

export const linkOnOtherRelease = (recorded: number, release: number): Problem => ({
  title: `This link was made on OTP ${recorded}, which this build lacks`,
  detail: `It was opened on OTP ${release}, where the run may differ. ${releaseNotBuilt(recorded).detail}`,
});

export const tooNewForRelease = (need: Need, release: number, isBuilt: boolean): Problem => ({
  title: `${need.file} was compiled for a later release than OTP ${release}`,
  detail: `It is open, but fails where it uses what OTP ${release} lacks. ${
    isBuilt ? `Switch to OTP ${need.release}, or compile it with OTP ${release}.` : releaseNotBuilt(need.release).detail
  }`,
});

export const badModuleName: Problem = {
  title: 'The module needs a name',
  detail: 'Give it without .beam, in up to 255 characters.',
};

export const badLine: Problem = { title: 'The line is not a line number', detail: 'Give a whole number from 1 up.' };

export const noLineFrom = ({ module, line }: Place, last: number | undefined): Problem => ({
  title: `${module} has no expression on or after line ${line}`,
  detail:
    last === undefined ? 'It has no functions to stop in.' : `Choose a line inside a function; the last is ${last}.`,
});

export const noInstructionFrom = ({ module }: Place): Problem => ({
  title: `${module} has no instruction that is known to come from that line or a later one`,
  detail: 'It has no debug information. Click beside an instruction in its View Module window.',
});

export const unparsable = (what: 'condition' | 'expression', text: string, message: string): Problem => ({
  title: `The ${what} ${text.length > 60 ? `${text.slice(0, 60)}…` : text} does not parse`,
  detail: `${sentence(message)} Write an expression in the module's language, such as N > 3 in Erlang.`,
});

export const unusableCondition = ({ module, line }: Place, cause: string): Problem => ({
  title: `The condition cannot be used at ${module}:${line}`,
  detail: `${sentence(cause)} A condition sees the variables that are bound before its line runs.`,
});

export const conditionNotExported = (module: string, name: string): Problem => ({
  title: `${module}:${name}/1 is not exported`,
  detail: 'A function as a condition is called with the bindings. Export it, or write an expression.',
});

export const notStopped = (pid: string): Problem => ({
  title: `${pid} is not stopped`,
  detail: 'Expressions are evaluated in a frame of a stopped process. Stop it first.',
});

export const nodeNotRunning: Problem = { title: 'The node is not running', detail: 'Restart it, and try again.' };

export const otpNotFetched = (error: unknown): Problem => ({
  title: 'Part of OTP could not be fetched',
  detail: `${messageOf(error)}. Check the connection to the page's server; Beamscope keeps trying.`,
});

export const runtimeFault = (error: unknown): Problem => ({
  title: 'The runtime has failed',
  detail: `This is a fault of Beamscope, not of your program: ${messageOf(error)}. A restart keeps your files and breakpoints.`,
});

export function refusedLink(refusal: LinkRefusal): Problem {
  const askAgain = 'Copy the whole link again, or ask for a new one.';
  switch (refusal.kind) {
    case 'notALink':
      return { title: 'This link is damaged', detail: `What follows its # is not a Beamscope session. ${askAgain}` };
    case 'cutShort':
      return {
        title: 'This link is damaged: it was cut short',
        detail: `Chat and mail programs cut long links. ${askAgain}`,
      };
    case 'damaged':
      return { title: 'This link is damaged', detail: `Some of its characters have changed on the way. ${askAgain}` };
    case 'tooLarge':
      return {
        title: 'This link is too large',
        detail: `It holds ${refusal.excess}. Ask for a smaller one.`,
      };
    case 'fromLaterVersion':
      return {
        title: 'This link is from a later version of Beamscope',
        detail: `It has format ${refusal.version}, and this version reads up to ${LINK_VERSION}. Update Beamscope, or open the link where it was made.`,
      };
  }
}

export const tooLargeToShare = (excess: string): Problem => ({
  title: 'This session is too large for a link',
  detail: `It holds ${excess}. Start a new session with only what you want to show.`,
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
