// Every refusal and failure in the user's words: the thing, the cause, and what to do.
import type { BeamFileError } from '@beamscope/beam';
import type { InterpretOutcome } from '@beamscope/debugger';
import type { Place, Problem } from './api.ts';
import type { Need } from './files/release-needed.ts';
import { LINK_SIZE_LIMIT, type LinkRefusal } from './link/codec.ts';
import { LINK_VERSION } from './link/format.ts';

const messageOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, '')}.`;

const RECOMPILE = 'Compile it again with erlc +debug_info, or open its .erl file alone to have it compiled here.';
const LINK_MEGABYTES = LINK_SIZE_LIMIT / 2 ** 20;

export function unreadableBeam(name: string, { problem, message }: BeamFileError): Problem {
  const [title, advice] = {
    foreign: ['is not a BEAM file', 'Open the .beam file that erlc wrote, or the .erl source.'],
    truncated: ['is truncated', 'Copy or compile it again, and open the whole file.'],
    damaged: ['is damaged', 'Copy or compile it again.'],
    tooNew: ['is from a compiler that is too new', 'Compile it with OTP 25 to 29, or open its .erl file alone.'],
    tooOld: ['is from a compiler that is too old', 'Compile it with OTP 25 to 29, or open its .erl file alone.'],
  }[problem];
  return { title: `${name} ${title}`, detail: `${sentence(message)} ${advice}` };
}

export const unknownKindOfFile = (name: string): Problem => ({
  title: `${name} is not a BEAM file or Erlang source`,
  detail: 'Beamscope opens .beam, .erl, .hrl, .app and .config files. Open the .beam file that erlc wrote.',
});

export const notText = (name: string): Problem => ({
  title: `${name} is not Erlang source`,
  detail: 'It holds binary data. Open the source as a plain text file.',
});

export const notCompiled = (name: string, errors: string): Problem => ({
  title: `${name} does not compile`,
  detail: `${errors}\nCorrect it and open it again, together with any .hrl files that it includes.`,
});

export const notWritten = (name: string, error: string): Problem => ({
  title: `${name} could not be put on the node's disk`,
  detail: `The disk answered ${error}. Rename the file, or restart the node.`,
});

export function notDebugged(
  module: string,
  refusal: Exclude<InterpretOutcome, { kind: 'interpreted' }>,
  effect: string,
): Problem {
  const problem = (cause: string, advice: string) => ({
    title: `${module}.beam ${cause}`,
    detail: `${effect} ${advice}`,
  });
  switch (refusal.kind) {
    case 'noDebugInfo':
      return problem('has no debug information', RECOMPILE);
    case 'encrypted':
      return problem('has encrypted debug information', RECOMPILE);
    case 'unknownVersion':
    case 'unreadable':
      return problem('has debug information that cannot be read', RECOMPILE);
    case 'otherBackend':
      return problem(
        `has debug information for ${refusal.backend}`,
        'Beamscope debugs modules that were compiled from Erlang.',
      );
    case 'unsupported':
      return problem('uses something that the debugger cannot run', sentence(refusal.message));
  }
}

export const elixirRunsCompiled = (module: string): Problem => ({
  title: `${module}.beam is Elixir, and runs compiled`,
  detail: `Call it from the shell, as '${module}':name(...). You cannot stop in it, but you can in the Erlang that it calls.`,
});

export const elixirNotBuilt = (module: string, release: number): Problem => ({
  title: `${module}.beam is Elixir, which this build lacks for OTP ${release}`,
  detail:
    "The module runs compiled, but its calls to Elixir's library will fail. Run pnpm build in Beamscope's folder: it fetches Elixir, or says how to install it.",
});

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

export const notPrintable = (module: string, error: unknown): Problem => ({
  title: `The code of ${module} cannot be shown`,
  detail: `Its debug information is not what the compiler writes (${messageOf(error)}). ${RECOMPILE}`,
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

export const unparsable = (what: 'condition' | 'expression', text: string, message: string): Problem => ({
  title: `The ${what} ${text.length > 60 ? `${text.slice(0, 60)}…` : text} does not parse`,
  detail: `${sentence(message)} Write an Erlang expression, such as N > 3.`,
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
        detail: `It expands to more than ${LINK_MEGABYTES} MB. Ask for one with fewer files.`,
      };
    case 'fromLaterVersion':
      return {
        title: 'This link is from a later version of Beamscope',
        detail: `It has format ${refusal.version}, and this version reads up to ${LINK_VERSION}. Update Beamscope, or open the link where it was made.`,
      };
  }
}

export const tooLargeToShare: Problem = {
  title: 'This session is too large for a link',
  detail: `A link holds up to ${LINK_MEGABYTES} MB. Start a new session with fewer files.`,
};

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

export const endedElsewhere: Problem = {
  title: 'The link did not reach the same place',
  detail: `${NOT_EXACT} Its commands were repeated, but the processes stand elsewhere. Go on from here, or restart the node.`,
};

export const repeatedInPart = (given: number, total: number): Problem => ({
  title: 'The link was replayed only in part',
  detail: `${NOT_EXACT} After ${given} of its ${total} commands it went another way. All its files and breakpoints are here.`,
});

export const notOpened = (module: string): Problem => ({
  title: `${module} is not among the opened modules`,
  detail: `Open ${module}.beam to see its code.`,
});
