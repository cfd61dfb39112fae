import { Atom, atom, elementsOf, FALSE, isTuple, NIL, type Term, TRUE } from '@beamscope/term';
import { oneOf } from '../bifs/options.ts';
import { switchOut } from '../execution/control.ts';
import { badarg } from '../execution/errors.ts';
import { machine, type Result } from '../execution/machine.ts';
import { NativeSite } from '../execution/stack.ts';
import { Refusal, WILDCARD } from '../match-spec/head.ts';
import { MatchSpec } from '../match-spec/match-spec.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { isEmpty, type Settings } from './breakpoints.ts';
import { Meter } from './meters.ts';
import {
  EVERY_MESSAGE,
  type LoadSettings,
  METER_KINDS,
  type MeterKind,
  type Pattern,
  type Patterns,
  type Session,
} from './session.ts';
import { type Tracer, tracerInOption } from './tracer.ts';

/** What a call of `trace_pattern` asks for. */
interface Request {
  readonly action: 'set' | 'clear' | 'pause' | 'restart';
  readonly pattern: Pattern;
  /** With none of these, it is about global calls. */
  readonly kinds: ReadonlySet<'local' | 'meta' | MeterKind>;
  readonly metaTracer: Tracer;
}

type Options = Pick<Request, 'kinds' | 'metaTracer'> & { readonly saysGlobal: boolean };

const ACTIONS = new Map<Term, Request['action']>([
  [TRUE, 'set'],
  [NIL, 'set'],
  [FALSE, 'clear'],
  [atom('pause'), 'pause'],
  [atom('restart'), 'restart'],
]);

const EVERY_CALL: Pattern = { source: NIL, matchSpec: undefined };

/** A send has no caller to name, and a message is matched away from the process that receives it. */
const STACK_FUNCTIONS = /^(caller|current_stacktrace)/;
const PROCESS_FUNCTIONS = /^(is_seq_trace|[gs]et_seq_token|(en|dis)able_trace|trace|silent|process_dump)\//;

function optionsOf({ node, pid }: Process, session: Session, list: Term): Options | undefined {
  const elements = elementsOf(list);
  if (elements === undefined) return undefined;
  const kinds = new Set<'local' | 'meta' | MeterKind>();
  let metaTracer: Tracer | undefined = session.tracer ?? pid;
  for (const element of elements) {
    if (element === atom('global')) continue;
    const namesTracer = isTuple(element) && session.tracer === undefined;
    if (namesTracer) metaTracer = tracerInOption(node, 'meta', element);
    const kind = namesTracer ? 'meta' : oneOf(element, ['local', 'meta', ...node.release.tracing.meters]);
    if (kind === undefined || metaTracer === undefined) return undefined;
    kinds.add(kind);
  }
  // ERTS overlooks a `global` that comes before a meta tracer.
  const lastGlobal = elements.lastIndexOf(atom('global'));
  const clashes = elements.some((element, at) => element !== atom('global') && (at < lastGlobal || !isTuple(element)));
  return lastGlobal >= 0 && clashes ? undefined : { kinds, metaTracer, saysGlobal: lastGlobal >= 0 };
}

function compilePattern(node: Node, target: Term, source: Term): Pattern | undefined {
  const matchSpec = MatchSpec.compile(node, source, 'trace');
  if (matchSpec instanceof Refusal) return undefined;
  const event = oneOf(target, ['send', 'receive']);
  const isMisplaced = (name: string): boolean =>
    event !== undefined && (STACK_FUNCTIONS.test(name) || (event === 'receive' && PROCESS_FUNCTIONS.test(name)));
  return [...matchSpec.traceFunctions].some(isMisplaced) ? undefined : { source, matchSpec };
}

/** Global tracing and the other kinds push each other out, but clearing one leaves the other. */
function changedPatterns<Old extends Patterns>(old: Old, { action, pattern, kinds, metaTracer }: Request): Old {
  const isOn = action !== 'clear';
  if (kinds.size === 0) return isOn ? ({ global: pattern } as Old) : { ...old, global: undefined };
  return {
    ...old,
    global: isOn ? undefined : old.global,
    local: kinds.has('local') ? (isOn ? pattern : undefined) : old.local,
    meta: kinds.has('meta') ? (isOn ? { ...pattern, tracer: metaTracer } : undefined) : old.meta,
  };
}

function changedSettings({ history }: Node, old: Settings, request: Request): Settings {
  const { action, kinds } = request;
  const settings = { ...changedPatterns(old, request) };
  for (const kind of METER_KINDS.filter((each) => kinds.has(each))) {
    const meter = settings[kind];
    if (action === 'clear') settings[kind] = undefined;
    else if (meter !== undefined) meter[action === 'pause' ? 'pause' : 'restart']();
    // In ERTS, `pause` and `restart` too start a meter, on a function that is traced in some other way.
    else if (action === 'set' || !isEmpty(settings)) settings[kind] = new Meter(history, kind);
  }
  return settings;
}

function changedLoadSettings(old: LoadSettings, request: Request): LoadSettings {
  const settings = { ...changedPatterns(old, request) };
  for (const kind of METER_KINDS.filter((each) => request.kinds.has(each))) {
    if (request.action === 'clear') settings[kind] = undefined;
    else if (request.action === 'set') settings[kind] = true;
  }
  return settings;
}

/** `{Module, Function, Arity}`, with `'_'` only at its end. */
type FunctionPattern = readonly [Atom, Atom, Term];

function isFunctionPattern(term: Term): term is FunctionPattern {
  if (!isTuple(term) || term.length !== 3) return false;
  const [module, name, arity] = term;
  if (!(module instanceof Atom && name instanceof Atom)) return false;
  if (module === WILDCARD && name !== WILDCARD) return false;
  return arity === WILDCARD || (typeof arity === 'number' && name !== WILDCARD);
}

/** Gives how many functions match. */
function traceFunctions(
  node: Node,
  session: Session,
  [module, name, arity]: FunctionPattern,
  request: Request,
): number {
  const isMatch = (each: { name: Atom; arity: number }): boolean =>
    (name === WILDCARD || each.name === name) && (arity === WILDCARD || each.arity === arity);
  let count = 0;
  for (const version of module === WILDCARD ? node.code.all() : [node.code.current(module) ?? []].flat()) {
    const { breakpoints } = node.tracing;
    const functions = version.file.functions.filter(isMatch);
    const matching = request.kinds.size > 0 ? functions : version.file.exports.filter(isMatch);
    if (request.kinds.size === 0 && request.action !== 'clear')
      breakpoints.update(session, version, functions, () => ({}));
    breakpoints.update(session, version, matching, (old) => changedSettings(node, old, request));
    count += matching.length;
  }
  return count;
}

/**
 * As in ERTS, other processes get a turn before patterns take effect; `eprof` counts on that. By
 * then the caller too has left any loop that was generated without tracing.
 */
const CHANGE_OF_PATTERNS = new NativeSite(1, (_room, _value, stack) => {
  const [session, target, request] = stack.pop() as [Session, FunctionPattern, Request];
  return session.isAlive ? traceFunctions(machine.process.node, session, target, request) : 0;
});

export function tracePattern(process: Process, session: Session, target: Term, source: Term, list: Term): Result {
  const { node } = process;
  const options = optionsOf(process, session, list);
  const pattern = ACTIONS.has(source) ? EVERY_CALL : compilePattern(node, target, source);
  if (options === undefined)
    return badarg(pattern === undefined && node.release.tracing.checksPatternFirst ? 'match_spec' : 'badopt');
  if (pattern === undefined) return badarg('match_spec');
  const { kinds } = options;
  if (pattern !== EVERY_CALL && kinds.size > 0 && !kinds.has('local') && !kinds.has('meta'))
    return badarg('call_count');
  const request: Request = { ...options, pattern, action: ACTIONS.get(source) ?? 'set' };

  session.willChange();
  if (target === atom('on_load')) {
    session.onLoad = changedLoadSettings(session.onLoad, request);
    return 0;
  }
  const event = oneOf(target, ['send', 'receive']);
  if (event !== undefined) {
    if (kinds.size > 0 || options.saysGlobal || !['set', 'clear'].includes(request.action)) return badarg('none');
    session[event] = request.action === 'clear' ? undefined : pattern === EVERY_CALL ? EVERY_MESSAGE : pattern;
    return switchOut(1);
  }
  if (!isFunctionPattern(target)) return badarg('none');
  machine.unwound.push(CHANGE_OF_PATTERNS, [session, target, request]);
  return switchOut(0);
}
