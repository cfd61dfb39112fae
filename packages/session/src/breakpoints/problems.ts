// The refusals of breakpoints and settings, in the user's words.
import type { Place, Problem } from '../api.ts';
import { sentence } from '../problems.ts';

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

export const unusableCondition = ({ module, line }: Place, cause: string): Problem => ({
  title: `The condition cannot be used at ${module}:${line}`,
  detail: `${sentence(cause)} A condition sees the variables that are bound before its line runs.`,
});

export const conditionNotExported = (module: string, name: string): Problem => ({
  title: `${module}:${name}/1 is not exported`,
  detail: 'A function as a condition is called with the bindings. Export it, or write an expression.',
});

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
