// A breakpoint's condition and message as they run at one probe. These are caches, and change no run.
import { FALSE, type Term, TRUE } from '@beamscope/term';
import { isUnwinding } from '@beamscope/vm';
import type { Compiled } from '@beamscope/vm/extension';
import { compileValue, NO_ROOM } from '../compile/pure.ts';
import type { DebugSite } from '../compile/sites.ts';
import { compileFilter, Snippet } from '../compile/snippets.ts';
import { MalformedForm } from '../syntax/forms.ts';
import { isGuardExpression } from '../syntax/tree.ts';
import type { Breakpoint, LogMessage, Typed } from './breakpoint-parts.ts';
import { type SavedFrame, variableIn } from './frames.ts';

/** Each function takes the probe's `bound` variables. The last two exist if a guard could hold the expression. */
export type TypedCode =
  { readonly snippet: Snippet; readonly filter?: Compiled; readonly value?: Compiled } | { readonly problem: string };

const ALWAYS: Compiled = () => TRUE;
const NEVER: Compiled = () => FALSE;
export const UNDECIDED = (() => undefined) as unknown as Compiled;

const codes = new WeakMap<Typed, Map<DebugSite, TypedCode>>();
const filters = new WeakMap<Breakpoint, Map<DebugSite, Compiled>>();

function kept<Key extends object, Made>(
  cache: WeakMap<Key, Map<DebugSite, Made>>,
  key: Key,
  site: DebugSite,
  make: () => Made,
): Made {
  const bySite = cache.get(key) ?? new Map<DebugSite, Made>();
  const made = bySite.get(site) ?? make();
  cache.set(key, bySite.set(site, made));
  return made;
}

export const codeOf = (typed: Typed, site: DebugSite): TypedCode =>
  kept(codes, typed, site, () => compile(typed, site));

function compile({ expressions }: Typed, { layout: { module }, bound }: DebugSite): TypedCode {
  try {
    const body = module.lowerTyped(expressions);
    // In a block, `X = 1` is a match and does not give X a new value.
    const snippet = new Snippet(module, [{ kind: 'block', body, at: { file: 'typed', line: 1 } }], bound);
    if (body.length !== 1 || !isGuardExpression(body[0])) return { snippet };
    return {
      snippet,
      filter: compileFilter(snippet, module, body[0], bound),
      value: compileValue(module, body[0], bound),
    };
  } catch (error) {
    if (error instanceof MalformedForm) return { problem: error.message };
    throw error;
  }
}

/** What a probe on the breakpoint's line asks first. See `DebugSite.filter`. */
export const filterOf = (breakpoint: Breakpoint, site: DebugSite): Compiled =>
  kept(filters, breakpoint, site, () => {
    const { condition, log, hitRule } = breakpoint;
    const parts = [condition?.kind === 'expression' ? condition : undefined, log].filter((part) => part !== undefined);
    const runsAt = (probe: DebugSite) => parts.every((part) => 'snippet' in codeOf(part, probe));
    // A variable may be bound at the second expression of a line and not at the first.
    const runsSomewhere = site.layout.module.probesAt(site.layout.module.breakLineOf(site.at)).some(runsAt);
    if (runsSomewhere && !runsAt(site)) return NEVER;
    // What counts or prints does so once each time that the line is reached.
    if (log !== undefined || hitRule !== undefined)
      for (let earlier = site.earlierOnLine; earlier; earlier = earlier.earlierOnLine)
        if (!runsSomewhere || runsAt(earlier)) return NEVER;
    if (condition?.kind !== 'expression') return condition === undefined ? ALWAYS : UNDECIDED;
    const code = codeOf(condition, site);
    return ('filter' in code && code.filter) || UNDECIDED;
  });

export const boundValuesOf = (frame: SavedFrame): Term[] =>
  frame.site.bound.map((name) => variableIn(frame, name)) as Term[];

/** Whether the condition holds in a frame at a probe of its line. Gives nothing if a process must work that out. */
export function conditionHolds(breakpoint: Breakpoint, frame: SavedFrame): boolean | undefined {
  const verdict = filterOf(breakpoint, frame.site)(NO_ROOM, ...boundValuesOf(frame));
  return isUnwinding(verdict) ? undefined : verdict === TRUE;
}

/** The values in the braces. Gives nothing if a process must work them out, by evaluating `log.expressions`. */
export function logValuesOf(log: LogMessage, frame: SavedFrame): readonly Term[] | undefined {
  const code = codeOf(log, frame.site);
  return 'value' in code ? (code.value?.(NO_ROOM, ...boundValuesOf(frame)) as Term[] | undefined) : undefined;
}
