// All that the package exports, apart from `startNode`. It must keep working for ever: see docs/embedding.md.
export { ErlangError } from './erlang-error.ts';
export type { ErlangNode, Mailbox, Nif, NifContext, StartOptions } from './types.ts';
export { Atom, atom, Float, float, Handle, Resource, Tuple, tuple, type Value } from './values.ts';
