import { EMPTY_MAP, exactEqual, listOf, UNDEFINED } from '@beamscope/term';
import { anyTerm, defineBifs, processBif } from '../define.ts';

// The scheduler has already noted that the running process will change.
export const dictionaryBifs = defineBifs('erlang', {
  'get/0': processBif([], ({ dictionary }) => listOf(dictionary.entries())),
  'get/1': processBif([anyTerm], ({ dictionary }, key) => dictionary.get(key) ?? UNDEFINED),
  'get_keys/0': processBif([], ({ dictionary }) => listOf(dictionary.keys())),
  'get_keys/1': processBif([anyTerm], ({ dictionary }, wanted) =>
    listOf(dictionary.entries().flatMap(([key, value]) => (exactEqual(value, wanted) ? [key] : []))),
  ),
  'put/2': processBif([anyTerm, anyTerm], (process, key, value) => {
    const { dictionary } = process;
    process.dictionary = dictionary.put(key, value);
    return dictionary.get(key) ?? UNDEFINED;
  }),
  'erase/0': processBif([], (process) => {
    const { dictionary } = process;
    process.dictionary = EMPTY_MAP;
    return listOf(dictionary.entries());
  }),
  'erase/1': processBif([anyTerm], (process, key) => {
    const { dictionary } = process;
    process.dictionary = dictionary.remove(key);
    return dictionary.get(key) ?? UNDEFINED;
  }),
});
