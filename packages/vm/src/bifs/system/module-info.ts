import { atom, binaryOf, booleanAtom, FALSE, listOf, type Term } from '@beamscope/term';
import type { LoadedModule } from '../../code/loaded-module.ts';
import { badarg } from '../../execution/errors.ts';
import { anAtom, aSmallInteger, bif, defineBifs, processBif } from '../define.ts';

const nameList = (functions: readonly { readonly name: Term | string; readonly arity: number }[]): Term =>
  listOf(functions.map(({ name, arity }) => [typeof name === 'string' ? atom(name) : name, arity]));

const ITEMS = new Map<string, (version: LoadedModule) => Term>([
  ['module', ({ name }) => name],
  ['exports', ({ file }) => nameList(file.exports.toReversed())],
  ['attributes', ({ file }) => file.termIn('Attr')],
  ['compile', ({ file }) => file.termIn('CInf')],
  ['md5', ({ file }) => binaryOf(file.md5)],
  ['functions', ({ file }) => nameList(file.functions)],
  ['nifs', ({ node, name }) => nameList(node.natives.of(name).filter(({ kind }) => kind === 'nif'))],
  ['native', () => FALSE],
]);

const SUMMARY = ['module', 'exports', 'attributes', 'compile', 'md5'];

export const moduleInfoBifs = [
  ...defineBifs('erlang', {
    'loaded/0': processBif([], ({ node }) =>
      listOf(
        node.code
          .all()
          .map(({ name }) => name)
          .reverse(),
      ),
    ),
    'pre_loaded/0': processBif([], ({ node }) =>
      listOf(node.code.all().flatMap(({ name, isPreloaded }) => (isPreloaded ? [name] : []))),
    ),
    'module_loaded/1': processBif([anAtom], ({ node }, module) => booleanAtom(node.code.current(module) !== undefined)),
    'function_exported/3': processBif([anAtom, anAtom, aSmallInteger], ({ node }, module, name, arity) =>
      booleanAtom(node.code.resolve({ module, name, arity }) !== undefined),
    ),
    'is_builtin/3': processBif([anAtom, anAtom, aSmallInteger], ({ node }, module, name, arity) =>
      booleanAtom(node.natives.bif(module, name, arity) !== undefined),
    ),
    'get_module_info/1': processBif([anAtom], ({ node }, module) => {
      const version = node.code.current(module);
      return version === undefined
        ? badarg()
        : listOf(SUMMARY.map((item) => [atom(item), ITEMS.get(item)?.(version) as Term]));
    }),
    'get_module_info/2': processBif([anAtom, anAtom], ({ node }, module, item) => {
      const version = node.code.current(module);
      return (version && ITEMS.get(item.name)?.(version)) ?? badarg();
    }),
  }),
  // As in an ERTS without the JIT, `cover` then counts by compiling calls into the code.
  ...defineBifs('code', { 'coverage_support/0': bif([], () => FALSE) }),
];
