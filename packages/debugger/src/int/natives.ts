import { BeamFileError } from '@beamscope/beam';
import {
  Atom,
  atom,
  booleanAtom,
  bytesOf,
  charlistOf,
  ERROR,
  FALSE,
  isTuple,
  listOf,
  OK,
  Pid,
  type Term,
  TRUE,
  textOf,
} from '@beamscope/term';
import {
  aBinary,
  aBoolean,
  anAtom,
  anyTerm,
  aPid,
  aSmallInteger,
  badarg,
  bif,
  defineNifs,
  type Native,
  type Node,
  processBif,
  type Result,
} from '@beamscope/vm';
import type { Breakpoint } from '../engine/breakpoints.ts';
import { frameAt } from '../engine/call-stack.ts';
import type { DebuggedProcess, StackSetting } from '../engine/debugged-process.ts';
import type { Engine } from '../engine/engine.ts';
import { evaluate } from '../engine/evaluation.ts';
import { bindingsOf, describeFrame, framesOf } from '../engine/frames.ts';
import { giveOrder, ORDERS, type Order, pause } from '../engine/orders.ts';
import type { Interpreter } from '../interpreter.ts';
import type { Interpreters } from '../interpreters.ts';
import type { Clients } from './clients.ts';
import { bindingsTerm, breakTerm, processTerm } from './messages.ts';

const NOT_INTERPRETED = [ERROR, atom('not_interpreted')];

const anOrder = (term: Term): term is Atom => term instanceof Atom && ORDERS.includes(term.name as Order);
const aStackSetting = (term: Term): term is Atom =>
  term instanceof Atom && ['all', 'no_tail', 'false'].includes(term.name);

/** The NIFs under `int`, which has checked the users' arguments. */
export function intNatives(
  engine: Engine,
  interpreter: Interpreter,
  { localNode }: Interpreters,
  clients: Clients,
): Native[] {
  return defineNifs('beamscope_int', {
    ...moduleNifs(interpreter),
    ...breakpointNifs(engine),
    ...attachmentNifs(engine, interpreter.node, clients),
    'show/1': bif([anyTerm], (subject) => {
      if (!clients.hasWindows) return FALSE;
      const debugged = subject instanceof Pid ? engine.find(subject) : undefined;
      if (debugged) pause(debugged);
      engine.emit({ kind: 'show', process: debugged?.pid });
      return TRUE;
    }),
    'set_local/1': bif([aBoolean], (isLocal) => {
      localNode.value = isLocal === TRUE ? interpreter.node : undefined;
      return OK;
    }),
    'shares_engine/1': bif([anAtom], (name) =>
      booleanAtom(engine.group.nodes.some(({ origin }) => origin.name === name)),
    ),
    'tell_subscribers/1': bif([anyTerm], (event) => done(clients.tellSubscribers(event, interpreter.node))),
    'subscribe/0': processBif([], (process) => done(clients.subscribe(process))),
    'snapshot/0': bif([], () =>
      listOf(
        engine
          .all()
          .filter(({ process }) => process.node === interpreter.node)
          .map(processTerm),
      ),
    ),
    'clear/0': bif([], () => done(engine.forgetExited())),
    'auto_attach/0': bif([], () => clients.autoAttach.value),
    'auto_attach/1': bif([anyTerm], (setting) => done(clients.setAutoAttach(setting))),
    'stack_trace/0': bif([], () => atom(engine.stackSetting.value)),
    'stack_trace/1': bif([aStackSetting], (setting) => done(clients.setStackSetting(setting.name as StackSetting))),
  });
}

const done = (_effect: unknown): Term => OK;

function moduleNifs(interpreter: Interpreter) {
  return {
    'choose/3': bif([aBinary, anyTerm, anyTerm], (beam, source, elixir) => {
      try {
        const outcome = interpreter.choose(bytesOf(beam), textOf(source), elixir);
        return outcome.kind === 'interpreted'
          ? OK
          : [ERROR, charlistOf(outcome.kind === 'unsupported' ? outcome.message : outcome.kind)];
      } catch (error) {
        if (error instanceof BeamFileError) return [ERROR, charlistOf(error.message)];
        throw error;
      }
    }),
    'release/1': bif([anAtom], (module) => done(interpreter.release(module))),
    'modules/0': bif([], () => listOf(interpreter.modules().map(({ name }) => name))),
    'source/1': bif([anAtom], (module) => {
      const path = interpreter.find(module)?.sourcePath;
      return path === undefined ? [ERROR, atom('not_loaded')] : charlistOf(path);
    }),
    'functions/1': bif([anAtom], (module) =>
      listOf(
        [...(interpreter.find(module)?.tree.functions.values() ?? [])].map(({ name, arity }) => listOf([name, arity])),
      ),
    ),
    'first_lines/3': bif([anAtom, anAtom, aSmallInteger], (module, name, arity) =>
      listOf(interpreter.find(module)?.firstLinesOf(name, arity) ?? []),
    ),
  };
}

function breakpointNifs({ breakpoints }: Engine) {
  const changeOf = (option: Atom, value: Term): Partial<Breakpoint> => {
    if (option.name === 'active') return { active: value === TRUE };
    if (option.name === 'action') return { action: (value as Atom).name as Breakpoint['action'] };
    const [module, name] = isTuple(value) ? (value as Atom[]) : [];
    return { condition: module && { kind: 'function', module: module.name, name: name.name } };
  };
  return {
    'breaks/0': bif([], () => listOf(breakpoints.all().map(breakTerm))),
    'add_break/2': bif([anAtom, aSmallInteger], ({ name: module }, line) => {
      if (breakpoints.find(module, line) !== undefined) return [ERROR, atom('break_exists')];
      return done(breakpoints.set({ module, line, active: true, action: 'enable', condition: undefined }));
    }),
    'change_break/4': bif([anAtom, aSmallInteger, anAtom, anyTerm], (module, line, option, value) => {
      const breakpoint = breakpoints.find(module.name, line);
      return done(breakpoint && breakpoints.set({ ...breakpoint, failure: undefined, ...changeOf(option, value) }));
    }),
    'delete_break/2': bif([anAtom, aSmallInteger], (module, line) => done(breakpoints.delete(module.name, line))),
    'clear_breaks/0': bif([], () => done(breakpoints.clear())),
    'clear_breaks/1': bif([anAtom], (module) => done(breakpoints.clear(module.name))),
  };
}

function attachmentNifs(engine: Engine, node: Node, clients: Clients) {
  /** For the functions that take the pid of a debugged process. */
  const on = (pid: Pid, act: (debugged: DebuggedProcess) => Result): Result => {
    const debugged = engine.find(pid);
    return debugged?.process.node === node ? act(debugged) : NOT_INTERPRETED;
  };
  return {
    'attach/2': processBif([aPid, aPid], (client, pid, meta) =>
      on(pid, (debugged) => booleanAtom(clients.attach(debugged, client, meta))),
    ),
    'debugged_by/1': bif([aPid], (meta) => clients.debuggedBy(meta)?.pid ?? badarg()),
    'order/2': bif([aPid, anOrder], (pid, order) =>
      on(pid, (debugged) => done(giveOrder(debugged, order.name as Order))),
    ),
    'set_traced/2': bif([aPid, aBoolean], (pid, flag) =>
      on(pid, (debugged) => done(debugged.setTraced(flag !== FALSE))),
    ),
    'set_stack_trace/2': bif([aPid, aStackSetting], (pid, setting) =>
      on(pid, (debugged) => done(debugged.setStackSetting(setting.name as StackSetting))),
    ),
    'status/1': bif([aPid], (pid) => on(pid, ({ status }) => atom(status))),
    'frames/2': bif([aPid, anyTerm], (pid, limit) =>
      on(pid, (debugged) => {
        const frames = framesOf(debugged, typeof limit === 'number' ? limit : undefined).map((frame) => ({
          ...describeFrame(frame),
          // As in OTP, Elixir's variables keep the names that they have in abstract code.
          bindings: bindingsOf(frame),
        }));
        return listOf(
          frames.map(({ level, module, name, callArguments, line, bindings }) => [
            level,
            [module, name, listOf(callArguments)],
            line,
            bindingsTerm(bindings),
          ]),
        );
      }),
    ),
    'evaluate/3': bif([aPid, aSmallInteger, anyTerm], (pid, level, expressions) =>
      on(pid, (debugged) => done(evaluate(debugged, frameAt(debugged, level), expressions))),
    ),
  };
}
