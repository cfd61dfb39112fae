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
} from '@beamscope/term';
import { anyTerm, bif, defineBifs, processBif } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import { chargeReductions } from '../execution/machine.ts';
import { testPattern } from '../tracing/actions.ts';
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
      return isTrace ? testPattern(process, spec, term) : [OK, spec.run(term, { process }) ?? FALSE, NIL, NIL];
    }),
  }),
];

const refused = ({ message }: Refusal): Term => [ERROR, listOf([[ERROR, charlistOf(message)]])];
