import {
  atom,
  booleanAtom,
  Cons,
  charlistOf,
  ERROR,
  elementsOf,
  FALSE,
  lengthOf,
  listOf,
  NIL,
  OK,
  Reference,
  type Term,
  TRUE,
  UNDEFINED,
} from '@beamscope/term';
import { anyTerm, bif, defineBifs, processBif } from '../bifs/define.ts';
import { badarg, notImplemented } from '../execution/errors.ts';
import { chargeReductions, type Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import { Refusal } from './head.ts';
import { MatchSpec } from './match-spec.ts';

export const aCompiledMatchSpec = (term: Term): term is Reference & { readonly resource: MatchSpec } =>
  term instanceof Reference && term.resource instanceof MatchSpec;

export const matchSpecBifs = [
  ...defineBifs('ets', {
    'match_spec_compile/1': processBif([anyTerm], ({ node }, source) => {
      const spec = MatchSpec.compile(node, source, 'table');
      return spec instanceof Refusal || source === NIL ? badarg() : node.makeReference(spec);
    }),
    'is_compiled_ms/1': bif([anyTerm], (term) => booleanAtom(aCompiledMatchSpec(term))),
    'match_spec_run_r/3': processBif(
      [anyTerm, aCompiledMatchSpec, anyTerm],
      (process, list, { resource: spec }, tail) => {
        const terms = elementsOf(list);
        if (terms === undefined) return badarg();
        chargeReductions(terms.length);
        const context = { process };
        let results = tail;
        for (const term of terms) {
          const result = spec.run(term, context);
          if (result !== undefined) results = new Cons(result, results);
        }
        return results;
      },
    ),
  }),
  ...defineBifs('erlang', {
    'match_spec_test/3': processBif([anyTerm, anyTerm, anyTerm], (process, term, source, dialect) => {
      const isTrace = dialect === atom('trace');
      if (isTrace ? lengthOf(term) < 0 : dialect !== atom('table')) return badarg();
      if (source === NIL) return refused(new Refusal('Match programs are not in a list.'));
      const spec = MatchSpec.compile(process.node, source, isTrace ? 'trace' : 'table');
      if (spec instanceof Refusal) return refused(spec);
      return isTrace ? testTrace(process, spec, term) : [OK, spec.run(term, { process }) ?? FALSE, NIL, NIL];
    }),
  }),
];

const refused = ({ message }: Refusal): Term => [ERROR, listOf([[ERROR, charlistOf(message)]])];

const TRACE_FLAGS = ['return_trace', 'exception_trace'];
/** The functions that need nothing from the tracing of a real call. */
const TESTABLE = ['message/1', 'caller/0', 'caller_line/0', ...TRACE_FLAGS.map((flag) => `${flag}/0`)];

function testTrace(process: Process, spec: MatchSpec, callArguments: Term): Result {
  const missing = [...spec.traceFunctions].find((name) => !TESTABLE.includes(name));
  if (missing !== undefined) return notImplemented(`${missing} in a match specification`);
  let message: Term = TRUE;
  const called = new Set<string>();
  const traceFunction = (name: string, operands: readonly Term[]): Term => {
    called.add(name);
    if (name === 'message/1') message = operands[0];
    return name.startsWith('caller') ? UNDEFINED : TRUE;
  };
  if (spec.run(callArguments, { process, traceFunction }) === undefined) return [OK, FALSE, NIL, NIL];
  return [OK, message, listOf(TRACE_FLAGS.filter((flag) => called.has(`${flag}/0`)).map(atom)), NIL];
}
