import {
  type ErlFlags,
  isFailure,
  type Node,
  type PortEvent,
  type Program,
  type Programs,
  parseErlFlags,
  UsageError,
  wordsOf,
} from '@beamscope/vm';
import { strFromU8 } from 'fflate';
import { type Cluster, MOST_NODES } from './cluster.ts';
import type { Member } from './member.ts';

type WithoutPort<Event> = Event extends unknown ? Omit<Event, 'port'> : never;

export function tellParent({ parent }: Member, event: WithoutPort<PortEvent>): void {
  parent?.node.ports.post({ ...event, port: parent.port });
}

/** The one program that a node of a session can start is `erl`, which becomes another node of the session. */
export class NodePrograms implements Programs {
  constructor(
    private readonly cluster: Cluster,
    private readonly node: () => Node,
  ) {}

  static release(child: Member): void {
    child.change({ parent: undefined });
    child.node.terminal.endInput();
  }

  start(port: number, program: Program): ReturnType<Programs['start']> {
    const [file, ...words] = commandLineOf(program);
    if (!/(^|\/)erl(exec)?$/.test(file ?? '')) return undefined;
    if (this.cluster.members.length >= MOST_NODES) return 'eagain';
    const flags = this.flagsOf(words, program);
    if (flags === undefined) return 'einval';
    const environment = { ...program.environment, ...flags.environment };
    const child = this.cluster.start({ flags: flags.forInit, processLimit: flags.processLimit, environment });
    child.change({ parent: { node: this.node(), port } });
    return child.id;
  }

  write(port: number, bytes: Uint8Array): void {
    this.childAt(port)?.node.terminal.input(bytes);
    this.node().ports.post({ kind: 'sent', port, size: bytes.length });
  }

  close(port: number): void {
    const child = this.childAt(port);
    if (child) NodePrograms.release(child);
  }

  private childAt(port: number): Member | undefined {
    return this.cluster.members.find(({ parent }) => parent?.node === this.node() && parent.port === port);
  }

  private flagsOf(words: readonly string[], { environment, folder }: Program): ErlFlags | undefined {
    const readFile = (path: string) => {
      const bytes = this.node().host.files.readFile(path.startsWith('/') ? path : `${folder}/${path}`);
      return bytes instanceof Uint8Array ? strFromU8(bytes) : { error: isFailure(bytes) ? bytes : 'eagain' };
    };
    try {
      return parseErlFlags(words, { environment, readFile });
    } catch (error) {
      if (error instanceof UsageError) return undefined;
      throw error;
    }
  }
}

/** A command for the shell counts only if it is just a program and its arguments. */
function commandLineOf({ file, arguments: words }: Program): readonly string[] {
  const command =
    file === '/bin/sh' && words[0] === '-c' ? /^exec ([^;&|<>`$]*)$/.exec(words[1] ?? '')?.[1] : undefined;
  return command === undefined ? [file, ...words] : wordsOf(command);
}
