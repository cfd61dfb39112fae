// https://www.erlang.org/doc/apps/erts/match_spec.html#functions-allowed-only-for-tracing
import {
  Atom,
  atom,
  binaryOf,
  booleanAtom,
  charlistOf,
  encodeUtf8,
  exactEqual,
  FALSE,
  formatTerm,
  listOf,
  NIL,
  OK,
  Pid,
  type Term,
  TRUE,
  UNDEFINED,
} from '@beamscope/term';
import { callNative } from '../bifs/call.ts';
import { aCount, type Native } from '../bifs/define.ts';
import { type FunctionName, nameTuple } from '../code/callable.ts';
import { withFlatStack } from '../execution/control.ts';
import type { Result } from '../execution/machine.ts';
import { FrameCursor, type Site } from '../execution/stack.ts';
import { callSites, stacktraceEntry } from '../execution/stacktrace.ts';
import type { MatchContext } from '../match-spec/expressions.ts';
import type { MatchSpec } from '../match-spec/match-spec.ts';
import type { Process } from '../processes/process.ts';
import { flagBit, flagOptionsOf } from './flags.ts';
import { tokenOf } from './sequence.ts';
import { setTokenPart, tokenPart } from './sequence-bifs.ts';
import type { Pattern, Session } from './session.ts';
import { isAlive, type Tracer } from './tracer.ts';

export type Returns = 'return_trace' | 'exception_trace';

/** What a pattern makes of an event. */
export interface Verdict {
  /** What goes into the trace message, or `true` for nothing, or `false` for no message. */
  readonly note: Term;
  readonly returns: Returns | undefined;
}

const LARGEST_CONTROL_WORD = 2 ** 32 - 1;

/** Gives the old one, or `undefined` if the new one is not allowed. */
export function setControlWord(session: Session, word: Term): Term | undefined {
  if (!aCount(word) || word > LARGEST_CONTROL_WORD) return undefined;
  const old = session.controlWord;
  session.willChange();
  session.controlWord = word;
  return old;
}

/** One run of a match specification for tracing. What looks at the callers needs the stack to be flat. */
class TraceRun implements MatchContext, Verdict {
  note: Term = TRUE;
  returns: Returns | undefined = undefined;

  constructor(
    readonly process: Process,
    private readonly session: Session,
  ) {}

  traceFunction(name: string, operands: readonly Term[]): Term | undefined {
    const { process, session } = this;
    const [first, second, third] = operands;
    switch (name) {
      case 'message/1':
        this.note = first;
        return TRUE;
      case 'return_trace/0':
        this.returns ??= 'return_trace';
        return TRUE;
      case 'exception_trace/0':
        this.returns = 'exception_trace';
        return TRUE;
      case 'caller/0':
      case 'caller_line/0':
        return callerOf(process, name === 'caller_line/0');
      case 'current_stacktrace/0':
      case 'current_stacktrace/1':
        return stacktraceOf(process, first as number | undefined);
      case 'process_dump/0':
        return binaryOf(encodeUtf8(dumpOf(process)));
      case 'display/1':
        return callNative(process.node.natives.find('erlang', 'display', 1) as Native, process, operands) as Term;
      case 'get_tcw/0':
        return session.controlWord;
      case 'set_tcw/1':
        return setControlWord(session, first);
      case 'is_seq_trace/0':
        return booleanAtom(tokenOf(process) !== NIL);
      case 'get_seq_token/0':
        return tokenOf(process);
      case 'set_seq_token/2':
        return setTokenPart(process, first, second) === undefined ? undefined : TRUE;
      case 'silent/1':
        if (first === TRUE || first === FALSE) this.switchFlag(process.pid, atom('silent'), first === TRUE);
        return TRUE;
      case 'enable_trace/1':
      case 'disable_trace/1':
        return this.switchFlag(process.pid, first, name.startsWith('enable'));
      case 'enable_trace/2':
      case 'disable_trace/2':
        return this.switchFlag(first, second, name.startsWith('enable'));
      case 'trace/2':
        return this.changeFlags(process.pid, first, second);
      case 'trace/3':
        return this.changeFlags(first, second, third);
      default:
        throw new Error(`${name} is no function of a match specification`);
    }
  }

  /** What another process gets along with its new flags. */
  private get ownTracer(): Tracer | undefined {
    return this.process.tracee?.subscriptionIn(this.session)?.tracer ?? this.session.tracer;
  }

  private switchFlag(who: Term, flag: Term, isOn: boolean): Term | undefined {
    const [target, bit] = [this.find(who), flagBit(flag)];
    if (target === undefined || bit === undefined) return undefined;
    this.apply(target, this.ownTracer, isOn ? 0 : bit, isOn ? bit : 0);
    return TRUE;
  }

  private changeFlags(who: Term, disabling: Term, enabling: Term): Term | undefined {
    const { node } = this.process;
    const target = this.find(who);
    const [off, on] = [disabling, enabling].map((list) => flagOptionsOf(node, this.session, list));
    if (target === undefined || !off || !on || off.cpuTimestamp || on.cpuTimestamp) return undefined;
    const tracer = on.tracer ?? off.tracer ?? this.ownTracer;
    if (tracer !== undefined && !isAlive(node, tracer)) return undefined;
    return booleanAtom(this.apply(target, tracer, off.flags, on.flags));
  }

  /** Tells whether anything changed. With no tracer there can be no flags. */
  private apply(target: Process, tracer: Tracer | undefined, off: number, on: number): boolean {
    const old = target.tracee?.subscriptionIn(this.session);
    const flags = ((old?.flags ?? 0) & ~off) | on;
    if (tracer === undefined || flags === 0) {
      target.tracee?.unsubscribe(this.session);
      return old !== undefined;
    }
    target.node.tracing.traceeOf(target).subscribe(this.session, tracer, flags);
    return flags !== old?.flags || !exactEqual(tracer, old.tracer);
  }

  private find(who: Term): Process | undefined {
    const { processes } = this.process.node;
    return who instanceof Pid ? processes.find(who) : who instanceof Atom ? processes.whereis(who) : undefined;
  }
}

const EVERYTHING: Verdict = { note: TRUE, returns: undefined };
const NOTHING: Verdict = { note: FALSE, returns: undefined };

export function runPattern(
  { matchSpec }: Pattern,
  process: Process,
  session: Session,
  terms: readonly Term[],
): Verdict {
  if (matchSpec === undefined) return EVERYTHING;
  const run = new TraceRun(process, session);
  return matchSpec.run(listOf(terms), run) === undefined ? NOTHING : run;
}

/** For `erlang:match_spec_test/3`, where there is no call, and the process is left as it is. */
class TestRun extends TraceRun {
  readonly called = new Set<string>();

  override traceFunction(name: string, operands: readonly Term[]): Term | undefined {
    this.called.add(name);
    if (name.startsWith('caller')) return UNDEFINED;
    if (name === 'set_tcw/1') return super.traceFunction('get_tcw/0', []);
    if (name === 'set_seq_token/2') return tokenPart(this.process, operands[0]);
    return name === 'silent/1' ? TRUE : super.traceFunction(name, operands);
  }
}

export const testPattern = (process: Process, matchSpec: MatchSpec, callArguments: Term): Result =>
  withFlatStack(() => {
    const run = new TestRun(process, process.node.tracing.legacy);
    if (matchSpec.run(callArguments, run) === undefined) return [OK, FALSE, NIL, NIL];
    const flags = ['return_trace', 'exception_trace'].filter((flag) => run.called.has(`${flag}/0`));
    return [OK, run.note, listOf(flags.map(atom)), NIL];
  });

const callersOf = (process: Process, depth: number): Site[] => callSites(new FrameCursor(process), depth);

function callerOf(process: Process, withLine: boolean): Term {
  const [site] = callersOf(process, 1);
  if (site === undefined) return UNDEFINED;
  const { owner, location } = site;
  const name = nameTuple(owner as FunctionName);
  return withLine ? [...name, location === undefined ? UNDEFINED : [charlistOf(location.file), location.line]] : name;
}

function stacktraceOf(process: Process, depth = Infinity): Term {
  const { backtraceDepth } = process.node.settings;
  const sites = callersOf(process, Math.min(depth, backtraceDepth));
  return listOf(sites.map(({ owner, location }) => stacktraceEntry(owner as FunctionName, location)));
}

const NO_ADDRESS = '0x0000000000000000';

/** The lines of ERTS's dump that tools such as redbug read the stack from. Our code and frames have no addresses. */
function dumpOf(process: Process): string {
  const show = ({ module, name, arity }: FunctionName): string => `${formatTerm(module)}:${formatTerm(name)}/${arity}`;
  const lines = [
    `=proc:${formatTerm(process.pid)}`,
    'State: Running',
    ...(process.name === undefined ? [] : [`Name: ${formatTerm(process.name)}`]),
    `Spawned as: ${show(process.initialCall)}`,
    `Message queue length: ${process.mailbox.length}`,
    ...callersOf(process, Infinity).map(
      ({ owner }) => `\n${NO_ADDRESS} Return addr ${NO_ADDRESS} (${show(owner as FunctionName)} + 0)`,
    ),
    `\n${NO_ADDRESS} Return addr ${NO_ADDRESS} (<terminate process normally>)`,
  ];
  return `${lines.join('\n')}\n`;
}
