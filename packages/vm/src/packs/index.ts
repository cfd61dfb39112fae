export type * from './format.ts';
export * from './packs.ts';
