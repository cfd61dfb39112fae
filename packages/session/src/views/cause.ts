import type { ProcessView } from '@beamscope/debugger';
import { atom, type Term } from '@beamscope/term';
import type { CauseView, TermView } from '../api.ts';
import { qualifiedName } from '../elixir/syntax.ts';
import type { Run } from '../run/run.ts';
import type { Notation } from '../terms/preview.ts';
import { clauseViews } from './failed-match.ts';

type View = (label: string, term: Term) => TermView;

export function causeView(
  run: Run,
  { pid, place }: ProcessView,
  notation: Notation,
  view: View,
): CauseView | undefined {
  const cause = place?.cause;
  const exception = run.engine.inspection.exception(pid);
  if (exception !== undefined) {
    const { exceptionClass, reason, failedMatch, failedCall } = exception;
    const ofStop = cause?.kind === 'exception' && (cause.isCaught ? 'Exception, to be caught' : 'Uncaught exception');
    return {
      kind: 'exception',
      title: ofStop || 'Last exception',
      terms: [view(exceptionClass.name, reason)],
      clauses: failedMatch ? clauseViews(failedMatch, notation) : [],
      call: failedCall && {
        name: qualifiedName(failedCall.module, failedCall.name),
        callArguments: failedCall.callArguments.map((argument, index) => view(String(index + 1), argument)),
      },
      compiledModule: reason === atom('function_clause') && !failedMatch ? failedCall?.module.name : undefined,
    };
  }
  switch (cause?.kind) {
    case 'send':
      return {
        kind: 'send',
        title: 'About to send',
        terms: [view('message', cause.message), view('to', cause.to)],
        clauses: [],
      };
    case 'receive':
      return { kind: 'receive', title: 'Has received', terms: [view('message', cause.message)], clauses: [] };
    case 'unfinished': {
      const fate = cause.why === undefined ? 'cancelled' : `given up, because ${cause.why}`;
      return { kind: 'unfinished', title: `The expression of this breakpoint was ${fate}`, terms: [], clauses: [] };
    }
    default:
      return undefined;
  }
}
