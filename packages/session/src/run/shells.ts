// The session's end of erlang/beamscope_io.erl.
import { Atom, atom, bytesOf, charlistOf, isBinary, isTuple, Pid, type Term } from '@beamscope/term';
import { type History, type Node, Versioned } from '@beamscope/vm';
import { strFromU8 } from 'fflate';
import type { Language, OutputPiece, ShellView } from '../api.ts';
import { newestOutput, OUTPUT_CHARACTERS } from '../output.ts';
import type { Ancestry } from './ancestry.ts';
import type { Journal } from './journal.ts';

export const IO_MODULE = 'beamscope_io';

const TRIM_INTERVAL = 500;

const OUTPUT_KINDS = ['text', 'error', 'notice'] as const;
const READ_KINDS = ['command', 'expression', 'line'] as const;

export interface Shell extends Omit<ShellView, 'evaluator' | 'node'> {
  readonly node: Node;
  readonly server: Pid;
  readonly evaluator: Pid | undefined;
  readonly commandCount: number;
}

interface Piece extends OutputPiece {
  /** The process that asked an I/O server to write it. */
  readonly client?: Pid;
}

/** The shells of all nodes, and their transcript. */
export class Shells extends Versioned {
  private shells: readonly Shell[] = [];
  private pieces: Piece[] = [];
  startCount = 0;
  pieceCount = 0;
  /** They hear the id of each piece of output. */
  readonly listeners: ((id: number) => void)[] = [];

  constructor(
    history: History,
    private readonly journal: Journal,
    private readonly ancestry: Ancestry,
  ) {
    super(history);
  }

  all(): readonly Shell[] {
    return this.shells;
  }

  find(id: number): Shell | undefined {
    return this.shells.find((shell) => shell.id === id);
  }

  /** `records` is a list of `-record` forms. */
  start(node: Node, records: Term, language: Language = 'erlang', remote?: string): void {
    this.willChange();
    this.shells = [
      ...this.shells,
      this.serve({ id: ++this.startCount, node, remote, language, commandCount: 0 }, records),
    ];
  }

  /** A node that has just booted gets a shell. After `init:restart/0` those that it had start afresh. */
  startOn(node: Node, records: Term): void {
    const own = this.shells.filter((shell) => shell.node === node);
    if (own.length === 0) this.start(node, records);
    for (const shell of own) if (!node.processes.find(shell.server)) this.update(shell, this.serve(shell, records));
  }

  closeThoseOf(node: Node): void {
    this.willChange();
    this.shells = this.shells.filter((shell) => shell.node !== node);
  }

  defineRecords(records: Term): void {
    for (const { node, server } of this.shells) node.send(server, [atom('records'), records]);
  }

  type(shell: Shell, text: string): void {
    this.update(shell, { typedAhead: [...shell.typedAhead, text] });
    shell.node.send(shell.server, [atom('input'), charlistOf(`${text}\n`)]);
  }

  interrupt(shell: Shell): void {
    this.update(shell, { typedAhead: [] });
    shell.node.send(shell.server, atom('interrupt'));
  }

  /** Takes an event of `notify/2`. Any program can call that, so one that makes no sense is passed by. */
  receive(id: number, event: Term): void {
    const [tag, first, second, third] = isTuple(event) ? event : [];
    const shell = this.find(id);
    if (tag === atom('output')) this.write(shell?.id, oneOf(OUTPUT_KINDS, first) ?? 'text', textIn(second), third);
    else if (shell === undefined) return;
    else if (tag === atom('reading')) this.update(shell, { reading: oneOf(READ_KINDS, first), prompt: textIn(second) });
    else if (tag === atom('took')) {
      this.write(id, 'prompt', textIn(first));
      this.write(id, 'input', `${shell.typedAhead.at(0) ?? ''}\n`);
      this.update(shell, { reading: undefined, typedAhead: shell.typedAhead.slice(1) });
    } else if (tag === atom('evaluating') && first instanceof Pid) {
      const commandCount = shell.commandCount + 1;
      if (first.origin.isOwn) this.ancestry.found(first, `shell ${id} command ${commandCount}`);
      this.update(shell, { evaluator: first, commandCount });
    }
  }

  write(shell: number | undefined, kind: OutputPiece['kind'], text: string, client?: Term): void {
    this.journal.note(text);
    this.willChange();
    const kept = text.length > OUTPUT_CHARACTERS ? `…${text.slice(1 - OUTPUT_CHARACTERS)}` : text;
    this.pieces.push({
      id: ++this.pieceCount,
      shell,
      kind,
      text: kept,
      client: client instanceof Pid ? client : undefined,
    });
    for (const listener of this.listeners) listener(this.pieceCount);
    if (this.pieceCount % TRIM_INTERVAL === 0) this.pieces = newestOutput(this.pieces);
  }

  clientOf(id: number): Pid | undefined {
    return this.pieces.find((piece) => piece.id === id)?.client;
  }

  outputAfter(id: number): OutputPiece[] {
    return newestOutput(this.pieces.slice(Math.max(this.pieces.length - (this.pieceCount - id), 0))).map(
      ({ client: _, ...piece }: Piece) => piece,
    );
  }

  override snapshot(): object {
    return { ...this, pieces: [...this.pieces] };
  }

  private serve(shell: Pick<Shell, 'id' | 'node' | 'remote' | 'language' | 'commandCount'>, records: Term): Shell {
    const { id, node, remote, language } = shell;
    const kind = remote === undefined ? atom(language) : [atom('remote'), node.atoms.add(atom(remote))];
    const server = node.spawn(atom(IO_MODULE), atom('shell'), [id, kind, records]).pid;
    this.ancestry.found(server, `shell ${id}`);
    return { ...shell, server, reading: undefined, prompt: '', evaluator: undefined, typedAhead: [] };
  }

  private update(shell: Shell, changes: Partial<Shell>): void {
    this.willChange();
    this.shells = this.shells.map((other) => (other.id === shell.id ? { ...shell, ...changes } : other));
  }
}

const textIn = (term: Term | undefined): string => (isBinary(term) ? strFromU8(bytesOf(term)) : '');

const oneOf = <Name extends string>(names: readonly Name[], term: Term | undefined): Name | undefined =>
  names.find((name) => term instanceof Atom && term.name === name);
