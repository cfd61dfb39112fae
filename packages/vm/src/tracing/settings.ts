// The parts of `process_info`, `system_info` and `system_flag` that are about tracing.
import { atom, FALSE, NIL, type Term, TRUE } from '@beamscope/term';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { setControlWord } from './actions.ts';
import { tokenOf } from './sequence.ts';
import { isSensitive } from './tracee.ts';
import { isAlive, tracerOf } from './tracer.ts';

export const TRACE_PROCESS_INFO: Readonly<Record<string, (process: Process) => Term>> = {
  last_calls(process) {
    const saved = process.tracee?.savedCalls;
    return saved === undefined ? FALSE : isSensitive(process) ? NIL : saved.list();
  },
  sequential_trace_token: tokenOf,
  trace: ({ tracee }) => tracee?.flags ?? 0,
};

function sequentialTracerOf(node: Node): Term {
  const { sequentialTracer } = node.tracing;
  return sequentialTracer !== undefined && isAlive(node, sequentialTracer) ? sequentialTracer : FALSE;
}

export const TRACE_SYSTEM_INFO: Readonly<Record<string, (node: Node) => Term>> = {
  sequential_tracer: (node) => [atom('sequential_tracer'), sequentialTracerOf(node)],
  trace_control_word: ({ tracing }) => tracing.legacy.controlWord,
};

/** Each gives the old value. */
export const TRACE_SYSTEM_FLAGS: Readonly<Record<string, (node: Node, value: Term) => Result>> = {
  reset_seq_trace({ processes }) {
    for (const { tracee } of processes.all()) tracee?.sequence?.reset();
    return TRUE;
  },
  sequential_tracer(node, value) {
    const [old, tracer] = [sequentialTracerOf(node), tracerOf(node, value)];
    if (value !== FALSE && (tracer === undefined || !isAlive(node, tracer))) return badarg();
    node.tracing.willChange();
    node.tracing.sequentialTracer = tracer;
    return old;
  },
  trace_control_word: ({ tracing }, value) => setControlWord(tracing.legacy, value) ?? badarg(),
};
