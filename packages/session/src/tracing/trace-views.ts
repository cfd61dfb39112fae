import { formatTerm } from '@beamscope/term';
import { functionText } from '@beamscope/vm/observing';
import type { Preview, TraceDetail, TraceRow } from '../api.ts';
import type { Run } from '../run/run.ts';
import { notationAround } from '../terms/notation.ts';
import { type Notation, previewOf, previewOfCall } from '../terms/preview.ts';
import type { TermStore } from '../terms/term-store.ts';
import type { Traced, TracedCall } from './call-trace.ts';

const CALL_ROOM = 90;
const RESULT_ROOM = 60;
const OWNER = 'trace';

export interface TraceStyle {
  readonly arity: boolean;
  readonly printsReturn: boolean;
  readonly strings: boolean;
}

const words = (text: string): Preview => [{ kind: 'punctuation', text }];

const notationOf = ({ engine }: Run, event: Traced, strings: boolean): Notation =>
  notationAround(engine, event.kind === 'call' ? engine.module(event.name.module) : undefined, strings);

export function traceRow(run: Run, event: Traced, style: TraceStyle, isFuture: boolean): TraceRow {
  const notation = notationOf(run, event, style.strings);
  const common = { id: event.id, pid: formatTerm(event.pid), kind: event.kind, depth: event.depth, isFuture };
  if (event.kind !== 'call') {
    const start =
      event.kind === 'send' ? [...previewOf(event.receiver, notation, CALL_ROOM), ...words(' ! ')] : words('receives ');
    const what = [...start, ...previewOf(event.message, notation, CALL_ROOM)];
    return { ...common, what, outcome: undefined, hasChildren: false, isFolded: false };
  }
  const { name, callArguments, hasChildren, isFolded } = event;
  const what: Preview = style.arity
    ? [{ kind: 'function', text: functionText(name) }]
    : previewOfCall(name.module, name.name, callArguments, notation, CALL_ROOM);
  return { ...common, what, outcome: outcomeOf(event, notation, style), hasChildren, isFolded };
}

function outcomeOf({ outcome, showsReturn }: TracedCall, notation: Notation, style: TraceStyle): TraceRow['outcome'] {
  if (outcome === undefined || !showsReturn) return undefined;
  if ('value' in outcome)
    return {
      isException: false,
      preview: style.printsReturn ? previewOf(outcome.value, notation, RESULT_ROOM) : words("'...'"),
    };
  return {
    isException: true,
    preview: [...words(`${outcome.exceptionClass.name}:`), ...previewOf(outcome.reason, notation, RESULT_ROOM)],
  };
}

export function traceDetail(run: Run, event: Traced, terms: TermStore, strings: boolean): TraceDetail {
  const notation = notationOf(run, event, strings);
  terms.release(OWNER);
  if (event.kind !== 'call') return { terms: [terms.view(OWNER, notation, 'message', event.message)], callers: [] };
  const { callArguments, outcome, callers } = event;
  const views = callArguments.map((term, at) => terms.view(OWNER, notation, String(at + 1), term));
  if (outcome && 'value' in outcome) views.push(terms.view(OWNER, notation, 'result', outcome.value));
  else if (outcome) views.push(terms.view(OWNER, notation, outcome.exceptionClass.name, outcome.reason));
  return {
    terms: views,
    callers: callers.map(({ name, line }) => ({ text: functionText(name), module: name.module.name, line })),
  };
}
