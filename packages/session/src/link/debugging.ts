// The part of a link's schema that says where processes stop, and what is shown of them.
import * as v from 'valibot';
import { atomName, count, ordinal, place, target } from './fields.ts';

export const breakpoint = {
  ...place,
  active: v.boolean(),
  action: v.picklist(['enable', 'disable', 'delete']),
  condition: v.string(),
  log: v.optional(v.string()),
  hitRule: v.optional(v.object({ kind: v.picklist(['from', 'only', 'every']), count: ordinal })),
  only: v.optional(v.object({ kind: v.picklist(['name', 'lineage']), name: v.string() })),
};

const catchpoint = {
  id: ordinal,
  active: v.boolean(),
  event: v.picklist(['exception', 'uncaught', 'send', 'receive']),
  exceptionClass: v.picklist(['any', 'error', 'exit', 'throw']),
  pattern: v.string(),
};

const stack = v.picklist(['all', 'no_tail', 'false']);

const settings = v.object({ stack, autoAttach: v.array(v.picklist(['init', 'break', 'exit'])), trace: v.boolean() });

export const debugging = v.object({ catchpoints: v.array(v.object(catchpoint)), settings });

export const options = v.object({
  strings: v.boolean(),
  hiddenAreas: v.optional(v.array(v.picklist(['buttons', 'evaluator', 'bindings', 'watches', 'stack', 'mailbox']))),
  attachesOnBreak: v.optional(v.boolean()),
  backTraceSize: v.optional(ordinal),
  watches: v.optional(v.array(v.string())),
});

export const debuggingCommands = [
  v.object({ kind: v.literal('setBreakpoint'), ...breakpoint }),
  v.object({ kind: v.literal('deleteBreakpoint'), ...place }),
  v.object({ kind: v.literal('setCatchpoint'), ...catchpoint }),
  v.object({ kind: v.literal('deleteCatchpoint'), id: ordinal }),
  v.object({ kind: v.literal('changeAllBreakpoints'), change: v.picklist(['enable', 'disable', 'delete']) }),
  v.object({ kind: v.literal('configure'), ...v.partial(settings).entries }),
  v.object({ kind: v.literal('continueAll') }),
  v.object({ kind: v.literal('pauseAll') }),
  v.object({ kind: v.literal('killAll') }),
  v.object({ kind: v.literal('forgetExited') }),
  v.object({
    kind: v.literal('order'),
    ...target,
    order: v.picklist(['step', 'next', 'finish', 'continue', 'skip', 'stop', 'timeout']),
  }),
  v.object({ kind: v.literal('runTo'), ...target, goal: v.object(place) }),
  v.object({ kind: v.literal('stepInto'), ...target, modules: v.array(atomName) }),
  v.object({ kind: v.literal('evaluate'), ...target, level: count, text: v.string() }),
  v.object({ kind: v.literal('setStack'), ...target, stack }),
  v.object({ kind: v.literal('kill'), ...target }),
] as const;

export type DebuggingCommand = v.InferOutput<(typeof debuggingCommands)[number]>;
