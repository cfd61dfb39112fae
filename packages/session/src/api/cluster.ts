import type { InputFile } from './code.ts';
import type { Outcome, Problem } from './common.ts';

export interface NodeView {
  /** Counts the nodes of a run from 1. */
  readonly id: number;
  readonly name: string;
  readonly status: 'booting' | 'up' | 'down';
  /** Set if the user has added it: the name to add it by again. */
  readonly addedAs: string | undefined;
  /** Set if it went down with one. */
  readonly slogan?: string;
}

export type NodePair = readonly [number, number];

/** The way between two nodes that are up. */
export interface RouteView {
  readonly nodes: NodePair;
  readonly status: 'connected' | 'unconnected' | 'cut';
  /** In milliseconds, each way. */
  readonly delay: number;
}

export interface ClusterView {
  readonly nodes: readonly NodeView[];
  readonly routes: readonly RouteView[];
  /** A name that a new node can have. */
  readonly freeName: string;
}

/** A node outside the session, behind the bridge of `beamscope --connect`. */
export interface RealNodeView {
  readonly name: string;
  /** The nodes of the session that have a connection to it. In a replay it is the recorded one. */
  readonly connectedTo: readonly number[];
  /** Whether the user has let this run reach it. */
  readonly isAllowed: boolean;
  readonly problem: Problem | undefined;
}

export interface ClusterApi {
  /** It boots with a shell of its own, and connects to the others. `name` is the part before the `@`. */
  addNode(name: string): Promise<Problem | undefined>;
  killNode(node: number): Promise<void>;
  /** Resets every connection between the two, and refuses new ones until `connectNodes`. */
  cutNodes(nodes: NodePair): Promise<void>;
  connectNodes(nodes: NodePair): Promise<void>;
  delayNodes(nodes: NodePair, milliseconds: number): Promise<Problem | undefined>;
  /** Chooses the node whose processes, tables and memory the observing windows show. */
  observeNode(node: number): void;
  /** Lets this run reach the node, and connects. If that fails, its view says why. */
  connectRealNode(name: string): Promise<Problem | undefined>;
  disconnectRealNode(name: string): void;
  /** Gives the id of a new shell that evaluates on that node. */
  startRemoteShell(name: string): Promise<number>;
  /** Gives the module's file from that node's disk, and its source if that is there too. */
  fetchModule(name: string, module: string): Promise<Outcome<readonly InputFile[]>>;
}
