// The part of a link's schema that is about its nodes. They are counted from 1, in the order in which they started.
import * as v from 'valibot';
import { atomName, count, ordinal } from './fields.ts';

export const LONGEST_DELAY = 600_000;

export const nodeName = v.pipe(v.string(), v.regex(/^[A-Za-z][\w-]{0,63}$/));
export const delay = v.pipe(count, v.maxValue(LONGEST_DELAY));

const nodes = v.tuple([ordinal, ordinal]);

export const clusterCommands = [
  v.object({ kind: v.literal('addNode'), name: nodeName }),
  v.object({ kind: v.literal('killNode'), node: ordinal }),
  v.object({ kind: v.literal('cut'), nodes }),
  v.object({ kind: v.literal('connect'), nodes }),
  v.object({ kind: v.literal('delay'), nodes, milliseconds: delay }),
] as const;

export type ClusterCommand = v.InferOutput<(typeof clusterCommands)[number]>;

export const bridgeCommands = [
  v.object({ kind: v.literal('reach'), name: atomName }),
  v.object({ kind: v.literal('fetch'), name: atomName, module: atomName }),
  v.object({ kind: v.literal('traffic'), tunnel: ordinal, data: v.string() }),
  v.object({ kind: v.literal('tunnelClosed'), tunnel: ordinal }),
] as const;

export type BridgeCommand = v.InferOutput<(typeof bridgeCommands)[number]>;
