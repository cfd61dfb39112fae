export * from './atom.ts';
export * from './bitstring.ts';
export * from './list.ts';
export * from './types.ts';
