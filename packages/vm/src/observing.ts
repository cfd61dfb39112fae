// For code that looks at a node from outside, between two slices. Nothing here changes it.
export { intervalOf, Placement } from './allocators/carriers.ts';
export { functionText } from './code/callable.ts';
export { decodeBase64 } from './dump/base64.ts';
export { Table } from './ets/table.ts';
export { FrameCursor } from './execution/stack.ts';
export { Refusal as MatchSpecRefusal } from './match-spec/head.ts';
export { MatchSpec } from './match-spec/match-spec.ts';
export { BLOCK_TYPES, Census, type HeldBinary } from './memory/census.ts';
export { isTerm, measureProcess, type ProcessMemory, slotsOf } from './processes/memory.ts';
export { PRIORITIES } from './processes/run-queue.ts';
