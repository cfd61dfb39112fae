import { atom, booleanAtom, EMPTY_MAP, listOf, mapOf, OK, sharedSize, TRUE } from '@beamscope/term';
import { badarg } from '../execution/errors.ts';
import { anyTerm, defineBifs, processBif } from './define.ts';

export const persistentTermBifs = [
  ...defineBifs('persistent_term', {
    'get/0': processBif([], ({ node }) => listOf(node.persistentTerms.value.entries())),
    'get/1': processBif([anyTerm], ({ node }, key) => node.persistentTerms.value.get(key) ?? badarg()),
    'get/2': processBif(
      [anyTerm, anyTerm],
      ({ node }, key, fallback) => node.persistentTerms.value.get(key) ?? fallback,
    ),
    'put/2': processBif([anyTerm, anyTerm], ({ node: { persistentTerms } }, key, value) => {
      persistentTerms.value = persistentTerms.value.put(key, value);
      return OK;
    }),
    'erase/1': processBif([anyTerm], ({ node: { persistentTerms } }, key) => {
      const before = persistentTerms.value;
      persistentTerms.value = before.remove(key);
      return booleanAtom(before.has(key));
    }),
    'info/0': processBif([], ({ node }) => {
      const entries = node.persistentTerms.value.entries();
      const words = entries.reduce((sum, entry) => sum + sharedSize(entry, node.origin), 0);
      return mapOf([
        [atom('count'), entries.length],
        [atom('memory'), 8 * words],
      ]);
    }),
  }),
  ...defineBifs('erts_internal', {
    'erase_persistent_terms/0': processBif([], ({ node }) => {
      node.persistentTerms.value = EMPTY_MAP;
      return TRUE;
    }),
  }),
];
