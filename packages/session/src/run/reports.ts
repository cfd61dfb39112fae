import { type DebuggerEvent, joinLogMessage } from '@beamscope/debugger';
import { atom, formatTerm, type Pid, type Term } from '@beamscope/term';
import { Cell, NumberedTable, type Process } from '@beamscope/vm';
import { notationIn } from '../terms/notation.ts';
import { previewOf, textOfPreview } from '../terms/preview.ts';
import type { Run } from './run.ts';

const KEPT_TRACE_EVENTS = 500;
const LOGGED_VALUE_ROOM = 400;

/** A list that shares its older part with the checkpoints. */
export interface TraceEvent {
  readonly id: number;
  readonly details: readonly Term[];
  readonly older: TraceEvent | undefined;
}

/** What the debugger reports while processes run: logpoints, traces, and a program's requests for windows. */
export class Reports {
  /** A new `count` asks the page to show the process, or else Monitor. */
  readonly request: Cell<{ readonly count: number; readonly process: Pid | undefined }>;
  private readonly traces: NumberedTable<TraceEvent>;

  constructor(private readonly run: Run) {
    const { history } = run;
    this.request = new Cell<Reports['request']['value']>(history, { count: 0, process: undefined });
    this.traces = new NumberedTable(history);
    run.engine.controls.openWindows((process) => this.isShellMachinery(process));
    run.engine.subscribe((event) => this.receive(event));
  }

  /** The latest events, oldest first. */
  traceOf(pid: Pid): TraceEvent[] {
    const events: TraceEvent[] = [];
    for (let event = this.traces.get(pid.number); event && events.length < KEPT_TRACE_EVENTS; event = event.older)
      events.push(event);
    return events.reverse();
  }

  private receive(event: DebuggerEvent): void {
    if (event.kind === 'show') this.request.value = { count: this.request.value.count + 1, process: event.process };
    else if (event.kind === 'trace') this.addTrace(event.pid, event.details);
    else if (event.kind === 'log') {
      const { pid, module, line, message, values } = event;
      const text = joinLogMessage(message, values, loggedText(this.run, module));
      this.run.shells.write(undefined, 'log', `${module}:${line} ${formatTerm(pid)} ${text}\n`);
    }
  }

  private addTrace(pid: Pid, details: readonly Term[]): void {
    let older = this.traces.get(pid.number);
    const id = (older?.id ?? 0) + 1;
    if (id % KEPT_TRACE_EVENTS === 0)
      older = this.traceOf(pid).reduce<TraceEvent | undefined>(
        (chain, event) => ({ ...event, older: chain }),
        undefined,
      );
    this.traces.set(pid.number, { id, details, older });
  }

  /** A shell and the processes that read for it, but not those that run its commands. */
  private isShellMachinery({ pid }: Process): boolean {
    return /^shell \d+(\/|$)/.test(this.run.ancestry.nameOf(pid) ?? '');
  }
}

/** How a logpoint in that module prints a value. It is part of the run, so no option changes it. */
function loggedText(run: Run, module: string): (value: Term) => string {
  const notation = notationIn([run.engine.module(atom(module))], true);
  return (value) => textOfPreview(previewOf(value, notation, LOGGED_VALUE_ROOM));
}
