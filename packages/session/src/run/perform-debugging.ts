import type { Breakpoint } from '@beamscope/debugger';
import { atom } from '@beamscope/term';
import type { BreakpointSetting, DebuggingSetup, TriggerAction } from '../api.ts';
import type { DebuggingCommand } from '../link/debugging.ts';
import { NOT_APPLICABLE, type Refusal } from './refusal.ts';
import type { Input, Run } from './run.ts';
import { catchpointOf, catchpointSettingOf, conditionOf, logOf, type Parsed } from './typed-texts.ts';

const NOTHING_PARSED: Parsed = new Map();

export function performDebugging(run: Run, command: DebuggingCommand, input: Input): Refusal | undefined {
  if ('process' in command) return performOnProcess(run, command, input);
  const { breakpoints, catchpoints, controls } = run.engine;
  const { parsed = NOTHING_PARSED } = input;
  switch (command.kind) {
    case 'setBreakpoint':
      return void breakpoints.set(breakpointOf(run, command, parsed));
    case 'deleteBreakpoint':
      return void breakpoints.delete(command.module, command.line);
    case 'setCatchpoint':
      return void catchpoints.set(catchpointOf(command, parsed));
    case 'deleteCatchpoint':
      return void catchpoints.delete(command.id);
    case 'changeAllBreakpoints':
      return void changeAll(run, command.change);
    case 'configure':
      return void controls.configure(command);
    case 'continueAll':
      return void run.stops.continueAll();
    case 'pauseAll':
      return void controls.pauseAll();
    case 'killAll':
      return void controls.killAll();
    case 'forgetExited':
      return void run.engine.forgetExited();
  }
}

function performOnProcess(
  run: Run,
  command: Extract<DebuggingCommand, { process: string }>,
  { expressions, loans = [] }: Input,
): Refusal | undefined {
  const { stops, engine } = run;
  const pid = run.ancestry.pidOf(command.process);
  const process = pid && run.cluster.processOf(pid);
  if (pid === undefined || process === undefined) return NOT_APPLICABLE;
  if (command.kind === 'kill') process.node.exit(process, atom('kill'));
  else if (command.kind === 'order') stops.order(pid, command.order);
  else if (command.kind === 'setStack') engine.controls.setStackSetting(pid, command.stack);
  else if (stops.placeOf(pid) === undefined) return NOT_APPLICABLE;
  else if (command.kind === 'runTo') stops.leave(pid, () => engine.controls.runTo(pid, command.goal));
  else if (command.kind === 'stepInto') stops.leave(pid, () => engine.controls.stepInto(pid, loans));
  else if (expressions === undefined) return NOT_APPLICABLE;
  else stops.evaluate(pid, command.level, command.text, expressions);
  return undefined;
}

export function breakpointOf(run: Run, setting: BreakpointSetting, parsed: Parsed): Breakpoint {
  const { module, line, active, action, condition, log, hitRule, only } = setting;
  const expressions = parsed.get(condition);
  return {
    module,
    line,
    active,
    action,
    hitRule,
    condition: expressions === undefined ? undefined : conditionOf(condition, expressions),
    log: log ? logOf(log, parsed) : undefined,
    only:
      only?.kind === 'lineage' ? { ...only, pid: run.ancestry.pidOf(only.name) } : only && { ...only, kind: 'name' },
  };
}

function changeAll({ engine: { breakpoints, catchpoints } }: Run, change: TriggerAction): void {
  const active = change === 'enable';
  if (change === 'delete') breakpoints.clear();
  for (const breakpoint of breakpoints.all())
    if (breakpoint.active !== active) breakpoints.set({ ...breakpoint, active });
  for (const catchpoint of catchpoints.all()) {
    if (change === 'delete') catchpoints.delete(catchpoint.id);
    else catchpoints.set({ ...catchpoint, active });
  }
}

export function debuggingOf({ engine }: Run): DebuggingSetup {
  const { settings } = engine.controls;
  return {
    catchpoints: engine.catchpoints.all().map(catchpointSettingOf),
    settings: { ...settings, autoAttach: [...settings.autoAttach] },
  };
}

/** What gives a run that setup, where it has another. */
export function commandsToRestore(run: Run, setup: DebuggingSetup | undefined): DebuggingCommand[] {
  if (setup === undefined) return [];
  const isSame = JSON.stringify(setup.settings) === JSON.stringify(debuggingOf(run).settings);
  return [
    ...setup.catchpoints.map((catchpoint) => ({ kind: 'setCatchpoint', ...catchpoint }) as const),
    ...(isSame ? [] : [{ kind: 'configure', ...setup.settings } as const]),
  ];
}
