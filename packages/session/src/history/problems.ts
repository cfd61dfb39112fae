import type { PidText, Problem } from '../api.ts';

export const noPast: Problem = {
  title: 'There is no past to go to',
  detail: 'The node has not finished starting, or has failed. Restart it if it does not answer.',
};

export const journeyCancelled: Problem = { title: 'Cancelled', detail: 'The session is where it was.' };

export const pastDiverged: Problem = {
  title: 'The past did not come out as it was',
  detail: 'The session is in the present instead.',
};

export const nothingEarlier = (pid: PidText): Problem => ({
  title: 'There is no earlier step',
  detail: `${pid} ran no debugged code at this level before. Where did this come from, on its pid, goes to its spawn.`,
});

export const noEarlierHit: Problem = {
  title: 'No breakpoint was hit earlier',
  detail: 'No process passed an active breakpoint, with its condition true, before this moment.',
};

export const madeByCompiledCode = (verb: string, pid: PidText): Problem => ({
  title: `It was ${verb} by code that is not debugged`,
  detail: `This is the moment just before ${pid} did it.`,
});

export const madeAfterReturn = (verb: string): Problem => ({
  title: 'This is the last debugged statement before it',
  detail: `It was ${verb} by compiled code, in a tail call from here or after a return.`,
});

export const madeByRuntime = (verb: string): Problem => ({
  title: `It was ${verb} by no process`,
  detail: 'It came from a timer, an exit or your own input. This is the moment just before.',
});

export const olderThanHistory: Problem = {
  title: 'It is older than the timeline',
  detail: 'It came about while the node was starting.',
};

export const noMessage: Problem = {
  title: 'There is nothing to print',
  detail: 'Write a message with expressions in braces, such as total is {Sum}.',
};

export const pastLeftAlone: Problem = {
  title: 'Nothing was loaded',
  detail: 'You chose to leave the past as it is. Return to the present, and try again.',
};
