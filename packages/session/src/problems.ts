// Refusals and failures in the user's words: the thing, the cause, and what to do. Each folder has its own besides.
import type { Problem } from './api.ts';
import type { Need } from './files/release-needed.ts';

const messageOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
export const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, '')}.`;

export const releaseNotBuilt = (release: number): Problem => ({
  title: `This build of Beamscope lacks OTP ${release}`,
  detail: `Run pnpm build in Beamscope's folder: it fetches OTP ${release}, or says how to install it. Then reload the page.`,
});

export const tooNewForRelease = (need: Need, release: number, isBuilt: boolean): Problem => ({
  title: `${need.file} was compiled for a later release than OTP ${release}`,
  detail: `It is open, but fails where it uses what OTP ${release} lacks. ${
    isBuilt ? `Switch to OTP ${need.release}, or compile it with OTP ${release}.` : releaseNotBuilt(need.release).detail
  }`,
});

export const unparsable = (what: 'condition' | 'expression', text: string, message: string): Problem => ({
  title: `The ${what} ${text.length > 60 ? `${text.slice(0, 60)}…` : text} does not parse`,
  detail: `${sentence(message)} Write an expression in the module's language, such as N > 3 in Erlang.`,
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
