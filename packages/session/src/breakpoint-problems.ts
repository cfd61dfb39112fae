// The refusals of breakpoints and settings, in the user's words.
import type { Place, Problem } from './api.ts';

const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, '')}.`;

export const unclosedBrace: Problem = {
  title: 'The message has a { that is never closed',
  detail: 'Put each expression in braces, as in total is {Sum}. Write \\{ for a plain brace.',
};

export const unusableMessage = ({ module, line }: Place, cause: string): Problem => ({
  title: `The message cannot be used at ${module}:${line}`,
  detail: `${sentence(cause)} A message sees the variables that are bound before its line runs.`,
});

export const badHitCount: Problem = { title: 'The hit count is not a count', detail: 'Give a whole number from 1 up.' };

export const noSuchProcess = (text: string): Problem => ({
  title: `There is no process ${text}`,
  detail: 'Give the pid of a living process, such as <0.88.0>, or a name that one is or will be registered under.',
});

export const unusablePattern = (text: string, cause: string): Problem => ({
  title: `The pattern ${text} cannot be used`,
  detail: `${sentence(cause)} Write a pattern, with a guard if need be: {error, N} when N > 3.`,
});

export const notSettings = (name: string): Problem => ({
  title: `${name} is not a settings file`,
  detail: "Choose a .state file that Save Settings wrote, here or in OTP's Debugger. Nothing was changed.",
});

export const modulesNotOpen = (modules: readonly string[]): Problem => ({
  title: `The settings name ${modules.length === 1 ? 'a module that is' : `${modules.length} modules that are`} not open`,
  detail: `Open ${modules.join(', ')}. The breakpoints there are pending until then.`,
});

export const notEntered = (module: string, { title }: Problem): Problem => ({
  title: `Step could not enter ${module}`,
  detail: sentence(title),
});
