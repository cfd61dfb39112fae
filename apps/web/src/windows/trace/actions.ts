import type { PidText, TraceRefusal } from '@beamscope/session';
import { create } from 'zustand';
import { showLargeWindow } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';

export interface TraceForm {
  /** One on each line. */
  readonly patterns: string;
  /** Pids and registered names, `all`, or nothing for the program's. */
  readonly processes: string;
  readonly seconds: number;
  readonly count: number;
  readonly includesPast: boolean;
  readonly arity: boolean;
  readonly printsReturn: boolean;
  readonly refusal: TraceRefusal | undefined;
}

export const useTraceForm = create<TraceForm>(() => ({
  patterns: '',
  processes: '',
  seconds: 300,
  count: 1000,
  includesPast: false,
  arity: false,
  printsReturn: true,
  refusal: undefined,
}));

export async function startTrace(): Promise<void> {
  const { patterns, processes, seconds, count, includesPast } = useTraceForm.getState();
  const chosen = processes.split(/[\s,]+/).filter((each) => each !== '');
  const refusal = await session().startTrace({
    patterns: patterns.split('\n'),
    processes: chosen.length === 0 ? 'program' : chosen.includes('all') ? 'all' : chosen,
    seconds,
    count,
    includesPast,
  });
  useTraceForm.setState({ refusal });
}

/** With the patterns that the window has, or else its messages. */
export function traceProcess(pid: PidText): void {
  useTraceForm.setState(({ patterns }) => ({ processes: pid, patterns: patterns.trim() || 'send\nreceive' }));
  showLargeWindow('trace');
  void startTrace();
}
