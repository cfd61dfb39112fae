import {
  atom,
  booleanAtom,
  EMPTY_MAP,
  exactEqual,
  listOf,
  mapOf,
  OK,
  sharedSize,
  type Term,
  TRUE,
} from '@beamscope/term';
import { badarg } from '../execution/errors.ts';
import type { Process } from '../processes/process.ts';
import { anyTerm, defineBifs, processBif } from './define.ts';

const BYTES_PER_WORD = 8;
/** What ERTS keeps beside each term: its literal area, and a slot of the table. */
const OVERHEAD_BYTES = 40;

function put({ node: { persistentTerms, memory }, pid }: Process, key: Term, value: Term): Term {
  memory.willChange();
  memory.lastPersistentWriter = pid;
  persistentTerms.value = persistentTerms.value.put(key, value);
  return OK;
}

function info({ node }: Process): Term {
  const entries = node.persistentTerms.value.entries();
  const words = entries.reduce((sum, entry) => sum + sharedSize(entry, node.origin), 0);
  return mapOf([
    [atom('count'), entries.length],
    [atom('memory'), words * BYTES_PER_WORD + entries.length * OVERHEAD_BYTES],
  ]);
}

export const persistentTermBifs = [
  ...defineBifs('persistent_term', {
    'put/2': processBif([anyTerm, anyTerm], put),
    'put_new/2': processBif([anyTerm, anyTerm], (process, key, value) => {
      const stored = process.node.persistentTerms.value.get(key);
      if (stored === undefined) return put(process, key, value);
      return exactEqual(stored, value) ? OK : badarg();
    }),
    'get/0': processBif([], ({ node }) => listOf(node.persistentTerms.value.entries())),
    'get/1': processBif([anyTerm], ({ node }, key) => node.persistentTerms.value.get(key) ?? badarg()),
    'get/2': processBif(
      [anyTerm, anyTerm],
      ({ node }, key, fallback) => node.persistentTerms.value.get(key) ?? fallback,
    ),
    'erase/1': processBif([anyTerm], ({ node: { persistentTerms } }, key) => {
      const before = persistentTerms.value;
      persistentTerms.value = before.remove(key);
      return booleanAtom(persistentTerms.value !== before);
    }),
    'info/0': processBif([], info),
  }),
  ...defineBifs('erts_internal', {
    'erase_persistent_terms/0': processBif([], ({ node }) => {
      node.persistentTerms.value = EMPTY_MAP;
      return TRUE;
    }),
  }),
];
