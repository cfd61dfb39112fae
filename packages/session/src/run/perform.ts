import type { Breakpoint, Condition } from '@beamscope/debugger';
import { listIn, nameIn, tagOf, tupleIn } from '@beamscope/debugger';
import { atom, formatAtom, type Term } from '@beamscope/term';
import type { BreakpointSetting } from '../api.ts';
import type { Input, Refusal, Run } from './run.ts';

const NOT_APPLICABLE: Refusal = { kind: 'notApplicable' };

/** Does what a command says. A refused command has changed nothing. */
export function perform(run: Run, { command, file, expressions }: Input): Refusal | undefined {
  const { engine, files, shells } = run;
  switch (command.kind) {
    case 'open': {
      if (file === undefined) return NOT_APPLICABLE;
      const problem = files.open(file);
      if (problem) return { kind: 'refused', problem };
      shells.defineRecords(files.recordForms());
      return undefined;
    }
    case 'setBreakpoint': {
      const { module, line, active, action, condition } = command;
      engine.breakpoints.set({
        module,
        line,
        active,
        action,
        condition: expressions === undefined ? undefined : conditionOf(condition, expressions),
      });
      return undefined;
    }
    case 'deleteBreakpoint':
      engine.breakpoints.delete(command.module, command.line);
      return undefined;
    case 'startShell':
      shells.start(files.recordForms());
      return undefined;
    case 'input':
    case 'interrupt': {
      const shell = shells.find(command.shell);
      if (shell === undefined) return NOT_APPLICABLE;
      if (command.kind === 'input') shells.type(shell, command.text);
      else shells.interrupt(shell);
      return undefined;
    }
    case 'continueAll':
      for (const { pid } of run.stops.all()) run.stops.order(pid, 'continue');
      return undefined;
    case 'releaseClock':
      run.isClockReleased.value = command.released;
      return undefined;
    default:
      return performOnProcess(run, command, expressions);
  }
}

function performOnProcess(
  run: Run,
  command: Extract<Input['command'], { process: string }>,
  expressions: Term | undefined,
): Refusal | undefined {
  const pid = run.ancestry.pidOf(command.process);
  const process = pid && run.node.processes.find(pid);
  if (pid === undefined || process === undefined) return NOT_APPLICABLE;
  if (command.kind === 'kill') run.node.exit(process, atom('kill'));
  else if (command.kind === 'order') run.stops.order(pid, command.order);
  else if (expressions === undefined || run.stops.placeOf(pid) === undefined) return NOT_APPLICABLE;
  else run.stops.evaluate(pid, command.level, command.text, expressions);
  return undefined;
}

/** `Module:Function` alone names a function, as in OTP's Debugger; it is no valid expression. */
export function conditionOf(text: string, expressions: Term): Condition {
  const [first, ...rest] = listIn(expressions);
  const parts = rest.length === 0 && tagOf(first) === 'remote' ? tupleIn(first).slice(2) : [];
  if (parts.length === 0 || parts.some((part) => tagOf(part) !== 'atom'))
    return { kind: 'expression', text, expressions };
  const [module, name] = parts.map((part) => nameIn(tupleIn(part)[2]));
  return { kind: 'function', module, name };
}

export function settingOf({ module, line, active, action, condition }: Breakpoint): BreakpointSetting {
  const text =
    condition?.kind === 'function'
      ? `${formatAtom(atom(condition.module))}:${formatAtom(atom(condition.name))}`
      : condition?.text;
  return { module, line, active, action, condition: text ?? '' };
}
