import * as terms from '@beamscope/term';
import { type Handles, resourceOf } from './handles.ts';
import { Compound, rebuild } from './rebuild.ts';
import { atom, Float, Tuple, type Value } from './values.ts';

/** A copy: nothing that JavaScript does to it reaches the node. */
export const toValue = (term: terms.Term, handles: Handles): Value =>
  rebuild<terms.Term, Value>(term, (part) => open(part, handles));

function open(term: terms.Term, handles: Handles): Value | Compound<terms.Term, Value> {
  if (terms.isInteger(term)) return term;
  if (term === terms.TRUE || term === terms.FALSE) return term === terms.TRUE;
  if (term instanceof terms.Atom) return atom(term.name);
  if (term instanceof terms.Float) return new Float(term.value);
  if (terms.isTuple(term)) return new Compound(term, (elements) => new Tuple(elements));
  if (term instanceof terms.TermMap) {
    const [keys, values] = term.inKeyOrder();
    return new Compound(
      [...keys, ...values],
      (parts) => new Map(keys.map((_, at) => [parts[at], parts[keys.length + at]])),
    );
  }
  const elements = terms.elementsOf(term);
  if (elements !== undefined) return new Compound(elements, (parts) => parts);
  if (terms.isBinary(term)) return new Uint8Array(terms.bytesOf(term));
  return resourceOf(term) ?? handles.handleOf(term);
}
