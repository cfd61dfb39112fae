// For code that gives the runtime other kinds of functions, under the same calling convention.
export { callNative } from './bifs/call.ts';
export type { SegmentType } from './bits/construction.ts';
export { MatchContext, startMatch } from './bits/matching.ts';
export { Callable, type Compiled, type FunctionName } from './code/callable.ts';
export { ExportEntry } from './code/export-entry.ts';
export { Lambda } from './code/lambda.ts';
export { LoadedModule } from './code/loaded-module.ts';
export type { NativeFunction } from './code/native-function.ts';
export { Routine } from './code/routine.ts';
export { switchOut, withFlatStack } from './execution/control.ts';
export { machine, Reason, unwind } from './execution/machine.ts';
export type { Sampler } from './execution/sampling.ts';
export {
  copySlots,
  FrameCursor,
  NativeSite,
  PENDING_CALL,
  type Resume,
  type Segment,
  Site,
  type Slot,
} from './execution/stack.ts';
export { blame, functionClause, RawTrace, raiseWithTrace } from './execution/stacktrace.ts';
export * from './generate/bit-syntax.ts';
export * from './generate/builder.ts';
export { Block, type Code } from './generate/flow.ts';
export { emitGuardBif } from './generate/guard-bifs.ts';
export { newMap } from './generate/maps.ts';
export * from './generate/native-records.ts';
export * from './generate/receiving.ts';
export * from './generate/targets.ts';
export { isTestName, test } from './generate/tests.ts';
export { Program as BeamProgram } from './interpret/program.ts';
export { MatchSpec } from './match-spec/match-spec.ts';
export { chargeForCells } from './memory/allocation.ts';
export { hold, release } from './processes/holding.ts';
export { removeMonitor } from './processes/monitors.ts';
export type { Awaiter, CallObserver, CallOutcome } from './tracing/observer.ts';
export { RULES } from './translate/index.ts';
export type { Rule } from './translate/operands.ts';
export { Translator } from './translate/translator.ts';
