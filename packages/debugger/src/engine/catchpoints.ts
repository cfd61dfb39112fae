// Breakpoints that have no line: they stop a process at an exception, or at a message.
import { atom, isTuple, type Term } from '@beamscope/term';
import { Cell, type Node, type Process, type Result, VersionedMap } from '@beamscope/vm';
import type { RawTrace } from '@beamscope/vm/extension';
import { Snippet } from '../compile/snippets.ts';
import type { DebuggedModule } from '../module.ts';
import { MalformedForm, tagOf } from '../syntax/forms.ts';
import { type Head, isGuardExpression } from '../syntax/tree.ts';
import type { Typed } from './breakpoint-parts.ts';
import { type DebuggedProcess, debuggedOf } from './debugged-process.ts';
import type { Engine } from './engine.ts';
import { savedFrames } from './frames.ts';
import { isCaught, reachesDebuggedCode } from './handlers.ts';
import { misfitOf } from './misfits.ts';
import { PROCEED, stop } from './stopping.ts';

export interface Catchpoint {
  readonly id: number;
  readonly active: boolean;
  readonly event: 'exception' | 'uncaught' | 'send' | 'receive';
  /** Of an exception. */
  readonly exceptionClass: 'any' | 'error' | 'exit' | 'throw';
  /** For the reason or the message: a `case` whose one clause has the pattern and its guard. Without one, all match. */
  readonly pattern: Typed | undefined;
}

/** Printing and loading code take messages with these tags. Only a pattern stops at them. */
const PLUMBING = new Set<string | undefined>(['io_request', 'io_reply', 'code_call', 'code_server', 'shell_cmd']);

const NO_VARIABLES = new Map<string, Term>();

export class Catchpoints {
  /** Whether any is active. A cache, which generated code reads. */
  areArmed = false;
  private readonly list: Cell<readonly Catchpoint[]>;
  private readonly hits: VersionedMap<number, number>;
  private readonly heads = new WeakMap<Typed, WeakMap<DebuggedModule, Head | string>>();

  /** `modules` gives those whose records a pattern may use. */
  constructor(
    private readonly engine: Engine,
    private readonly modules: (node?: Node) => readonly DebuggedModule[],
  ) {
    const { history } = engine.group;
    this.list = new Cell<readonly Catchpoint[]>(history, []);
    this.hits = new VersionedMap(history);
    history.onRestore(() => this.arm());
  }

  /** Oldest first. */
  all(): readonly Catchpoint[] {
    return this.list.value;
  }

  /** Adds it, or replaces the one with its id. */
  set(catchpoint: Catchpoint): void {
    const others = this.all().filter(({ id }) => id !== catchpoint.id);
    this.list.value = [...others, catchpoint].sort((left, right) => left.id - right.id);
    this.arm();
  }

  delete(id: number): void {
    this.list.value = this.all().filter((other) => other.id !== id);
    this.hits.delete(id);
    this.arm();
  }

  hitsOf({ id }: Catchpoint): number {
    return this.hits.get(id) ?? 0;
  }

  /** Why no debugged module can make sense of the pattern, if there are any and none can. */
  check(pattern: Typed): string | undefined {
    const modules = this.modules();
    const isUsable = modules.length === 0 || modules.some((module) => typeof this.headIn(module, pattern) !== 'string');
    return isUsable ? undefined : (this.headIn(modules[0], pattern) as string);
  }

  /** The runtime pays for a hook only while one is wanted. */
  private arm(): void {
    const { hooks } = this.engine.group;
    const wants = (...events: Catchpoint['event'][]) =>
      this.all().some(({ active, event }) => active && events.includes(event));
    this.areArmed = this.all().some(({ active }) => active);
    hooks.beforeHandler = wants('exception', 'uncaught') ? (...event) => this.atException(...event) : undefined;
    hooks.beforeSend = wants('send') ? (...event) => this.atSend(...event) : undefined;
    hooks.afterReceive = wants('receive') ? (...event) => this.atReceive(...event) : undefined;
  }

  private atException(process: Process, exception: RawTrace): (() => Result) | undefined {
    const debugged = stoppable(process);
    if (debugged === undefined || debugged.isIdle || !reachesDebuggedCode(process)) return undefined;
    // An `after` or a handler for something else raises it again.
    if (exception.isRaisedAgain && debugged.stoppedFor?.reason === exception.reason) return undefined;
    const caught = once(() => isCaught(process, exception));
    const catchpoint = this.all().find(
      (each) =>
        each.active &&
        (each.event === 'exception' || each.event === 'uncaught') &&
        ['any', exception.exceptionClass.name].includes(each.exceptionClass) &&
        this.matches(each, debugged, exception.reason) &&
        !(each.event === 'uncaught' && caught()),
    );
    if (catchpoint === undefined) return undefined;
    this.countHit(catchpoint);
    return () => stop(debugged, { kind: 'exception', exception, isCaught: caught() });
  }

  private atSend(process: Process, to: Term, message: Term): (() => Result) | undefined {
    const debugged = stoppable(process);
    if (debugged === undefined || debugged.isIdle || debugged.takeLeaveToSend()) return undefined;
    const catchpoint = this.forMessage('send', debugged, message);
    if (catchpoint === undefined) return undefined;
    return () => {
      this.countHit(catchpoint);
      debugged.giveLeaveToSend();
      return savedFrames(process, 1).length === 0 ? PROCEED : stop(debugged, { kind: 'send', to, message });
    };
  }

  /** The stop is at the next probe: in the clause that took the message, or in the callback that gets it. */
  private atReceive(process: Process, message: Term): void {
    const debugged = stoppable(process);
    if (debugged === undefined) return;
    const catchpoint = this.forMessage('receive', debugged, message);
    if (catchpoint) this.countHit(catchpoint);
    if (catchpoint || debugged.isIdle) debugged.setReceived(catchpoint && { kind: 'receive', message });
  }

  private forMessage(event: Catchpoint['event'], debugged: DebuggedProcess, message: Term): Catchpoint | undefined {
    const request = requestIn(message);
    const isPlumbing = PLUMBING.has(tagOf(message));
    return this.all().find(
      (each) =>
        each.active &&
        each.event === event &&
        !(isPlumbing && each.pattern === undefined) &&
        (this.matches(each, debugged, message) || (request !== undefined && this.matches(each, debugged, request))),
    );
  }

  /** Many modules have a `#state{}`, so the records of the process's own come first. */
  private matches({ pattern }: Catchpoint, { initialCall, process }: DebuggedProcess, subject: Term): boolean {
    if (pattern === undefined) return true;
    const modules = this.modules(process.node);
    const knowsRecords = (module: DebuggedModule) => typeof this.headIn(module, pattern) !== 'string';
    const module =
      modules.find((each) => each.name === initialCall.module && knowsRecords(each)) ?? modules.find(knowsRecords);
    return module !== undefined && !misfitOf(module, this.headIn(module, pattern) as Head, [subject], NO_VARIABLES);
  }

  private headIn(module: DebuggedModule, pattern: Typed): Head | string {
    const byModule = this.heads.get(pattern) ?? new WeakMap<DebuggedModule, Head | string>();
    const head = byModule.get(module) ?? lowerHead(module, pattern);
    this.heads.set(pattern, byModule.set(module, head));
    return head;
  }

  private countHit(catchpoint: Catchpoint): void {
    this.hits.set(catchpoint.id, this.hitsOf(catchpoint) + 1);
  }
}

function stoppable(process: Process): DebuggedProcess | undefined {
  const debugged = debuggedOf(process);
  return debugged === undefined || debugged.isEvaluating || debugged.passesBreakpoints ? undefined : debugged;
}

/** What a `gen_server` or `gen_statem` hands to its callback. */
function requestIn(message: Term): Term | undefined {
  if (!isTuple(message)) return undefined;
  if (message.length === 3 && message[0] === atom('$gen_call')) return message[2];
  return message.length === 2 && message[0] === atom('$gen_cast') ? message[1] : undefined;
}

/** Gives the problem in words, if there is one. */
function lowerHead(module: DebuggedModule, { expressions }: Typed): Head | string {
  try {
    const body = module.lowerTyped(expressions);
    const [choice] = body;
    if (body.length !== 1 || choice.kind !== 'case' || choice.clauses.length !== 1) return 'it is not one pattern';
    if (!choice.clauses[0].guard.flat().every(isGuardExpression)) return 'its guard calls a function';
    // Compiling it finds the variables that nothing binds.
    new Snippet(module, body, []);
    return choice.clauses[0];
  } catch (error) {
    if (error instanceof MalformedForm) return error.message;
    throw error;
  }
}

function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}
