// What every kind of debugged code emits to keep the engine's levels and to count its probes.
import { type Code, commaSeparated, type FunctionBuilder, machine, SCRATCH } from '@beamscope/vm/extension';
import { post } from '../engine/lookout.ts';
import type { DebuggedModule } from '../module.ts';
import type { DebugSite } from './sites.ts';

/** A builder with the variables for the first slots of a frame. */
export interface FrameBuilder extends FunctionBuilder {
  readonly module: DebuggedModule;
  readonly state: Code;
  readonly level: Code;
  readonly base: Code;
}

/** A catchpoint needs the frame that has tail-called compiled code. A loop through such calls must not grow for ever. */
const DEEPEST_KEPT_LEVEL = 1000;

export function emitEntry(code: FrameBuilder, given: readonly Code[]): void {
  const { state, level, base, module } = code;
  code.emit`if ((${state} = ${machine}.process.debugState) === undefined || ${state}.isIdle) ${state} = ${module.engine}.enter(${machine}.process, ${code.owner}, [${commaSeparated(given)}]);`;
  code.emit`${level} = ${state}.nextLevel; ${base} = ${state}.nextBase;`;
}

/** Counts a probe, and tells whether a lookout or the last order wants the process to stop there. */
export const isNoticedOrDue = (code: FrameBuilder, site: DebugSite): Code =>
  code.js`++${post}.passed > ${post}.unwatched && ${post}.notices(${code.state}, ${site}, ${code.level}) || ${code.level} <= ${code.state}.stopLevel`;

/** Lets Step Into replace the target in SCRATCH. */
export function emitLoan(code: FrameBuilder): void {
  code.emit`if (${code.state}.loans !== undefined) ${SCRATCH} = ${code.state}.calleeFor(${SCRATCH});`;
}

export function keepsTailFrame(code: FrameBuilder, entersDebugged: Code): Code {
  const isKeptAsSet = code.js`${code.state}.keepsTailFrames && (${code.base} === 0 || ${entersDebugged})`;
  const isKeptToStopIn = code.js`${code.module.engine.catchpoints}.areArmed && !(${entersDebugged}) && ${code.level} < ${DEEPEST_KEPT_LEVEL}`;
  return code.js`${isKeptAsSet} || ${isKeptToStopIn}`;
}
