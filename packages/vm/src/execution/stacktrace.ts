import type { Location } from '@beamscope/beam';
import { type Atom, atom, Cons, charlistOf, ERROR, type List, listOf, mapOf, NIL, type Term } from '@beamscope/term';
import type { FunctionName } from '../code/callable.ts';
import type { Process } from '../processes/process.ts';
import { EXIT, raise, THROW } from './errors.ts';
import { type FailedCall, machine, type Result, type Unwinding } from './machine.ts';
import { FrameCursor, type Site } from './stack.ts';

const FILE = atom('file');
const LINE = atom('line');
const EXIT_TAG = atom('EXIT');
const NO_SITES: readonly Site[] = [];

/** An exception as a handler gets it. Most handlers never look at the stacktrace, so it is built on demand. */
export class RawTrace {
  readonly exceptionClass: Atom = machine.exceptionClass;
  readonly reason: Term = machine.exceptionReason;
  private readonly failedCall = machine.failedCall;
  private readonly callArguments = machine.callArguments;
  private readonly errorInfo = machine.errorInfo;
  /** Whether it came with its stacktrace, as when a handler raises an exception again. */
  readonly isRaisedAgain = machine.givenTrace instanceof RawTrace;
  private readonly given: Term | RawTrace | undefined =
    machine.givenTrace instanceof RawTrace ? machine.givenTrace.origin : machine.givenTrace;
  private readonly sites: readonly Site[];

  /** Takes the exception that the machine has noted. The stack of the process must be flat. */
  constructor(process: Process) {
    const depth = process.node.settings.backtraceDepth - (this.failedCall === undefined ? 0 : 1);
    this.sites = this.given === undefined ? callSites(new FrameCursor(process), depth) : NO_SITES;
  }

  private get origin(): Term | RawTrace {
    return this.given ?? this;
  }

  stacktrace(): Term {
    if (this.given !== undefined) return this.given instanceof RawTrace ? this.given.stacktrace() : this.given;
    const entries = this.sites.map(({ owner, location }, at) =>
      at === 0
        ? stacktraceEntry(owner as FunctionName, location, this.callArguments, this.errorInfo)
        : stacktraceEntry(owner as FunctionName, location),
    );
    return listOf(this.failedCall === undefined ? entries : [failedCallEntry(this.failedCall), ...entries]);
  }

  /** What `catch` gives. */
  catchValue(): Term {
    return this.exceptionClass === THROW ? this.reason : [EXIT_TAG, this.exitReason()];
  }

  /** What the process exits with if nothing catches the exception. */
  exitReason(): Term {
    if (this.exceptionClass === EXIT) return this.reason;
    return [this.exceptionClass === THROW ? [atom('nocatch'), this.reason] : this.reason, this.stacktrace()];
  }
}

/** As in ERTS, a run of frames at one site, which recursion leaves, counts once. */
export function callSites(frames: FrameCursor, depth: number): Site[] {
  const sites: Site[] = [];
  let isReplaced = false;
  while (sites.length < depth && frames.next()) {
    const { site } = frames;
    if (site.owner !== undefined && site !== sites.at(-1) && !isReplaced) sites.push(site);
    isReplaced = site.isInlined === true && (site.owner !== undefined || isReplaced);
    if (site.callersWithin === undefined) continue;
    for (const caller of site.callersWithin(frames))
      if (sites.length < depth && caller !== sites.at(-1)) sites.push(caller);
  }
  return sites;
}

export function locationList(location: Location | undefined, rest: Term = NIL): Term {
  if (location === undefined) return rest;
  return listOf(
    [
      [FILE, charlistOf(location.file)],
      [LINE, location.line],
    ],
    rest,
  );
}

export function stacktraceEntry(
  { module, name, arity }: FunctionName,
  location: Location | undefined,
  callArguments?: Term,
  errorInfo?: Term,
): Term {
  return [
    module,
    name,
    callArguments ?? arity,
    locationList(location, errorInfo === undefined ? NIL : errorInfoList(errorInfo)),
  ];
}

const errorInfoList = (errorInfo: Term): List => new Cons([atom('error_info'), errorInfo], NIL);

function failedCallEntry({ module, name, callArguments, explainer, cause }: FailedCall): Term {
  if (explainer === undefined) return [module, name, listOf(callArguments), NIL];
  const errorInfo = mapOf([[atom('module'), explainer]]);
  return [
    module,
    name,
    listOf(callArguments),
    errorInfoList(cause === undefined ? errorInfo : errorInfo.put(atom('cause'), cause)),
  ];
}

const isExceptionClass = (term: Term): term is Atom => term === ERROR || term === EXIT || term === THROW;

/** Raises an exception with a stacktrace that it already has. As `erlang:raise/3`, it returns `badarg` for a bad class. */
export function raiseWithTrace(exceptionClass: Term, reason: Term, trace: Term | RawTrace): Result {
  if (!isExceptionClass(exceptionClass)) return atom('badarg');
  const marker = raise(exceptionClass, reason);
  machine.givenTrace = trace;
  return marker;
}

export function functionClause(callArguments: readonly Term[]): Unwinding {
  const marker = raise(ERROR, atom('function_clause'));
  machine.callArguments = listOf(callArguments);
  return marker;
}

/** Adds the entry of a function that has no frame to the exception that was just noted. */
export function blame(module: Atom, name: Atom, callArguments: readonly Term[], explainer?: Atom): void {
  machine.failedCall = { module, name, callArguments, explainer, cause: machine.cause };
}
