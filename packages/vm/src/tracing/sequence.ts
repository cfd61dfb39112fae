// https://www.erlang.org/doc/apps/kernel/seq_trace.html
import { atom, NIL, type Pid, type Term, UNDEFINED } from '@beamscope/term';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { isSensitive } from './tracee.ts';
import { listensTo, sendToTracer, timestampFor } from './tracer.ts';

export type Token = readonly [flags: number, label: Term, serial: number, sender: Pid, previous: number];

/** The flags of a token. Those for timestamps are the trace flags of the same names, moved up. */
export const TOKEN_FLAGS: ReadonlyMap<string, number> = new Map(
  ['send', 'receive', 'print', 'timestamp', 'strict_monotonic_timestamp', 'monotonic_timestamp'].map((name, at) => [
    name,
    1 << at,
  ]),
);
const TIMESTAMP_SHIFT = 3;

/** The part of one process in sequential tracing: its token, its clock, and the tokens in its mailbox. */
export class Sequence extends Versioned {
  token: Token | undefined = undefined;
  clock = 0;
  /** The serial of the last token that it received. */
  previous = 0;
  /**
   * The tokens in the mailbox, which itself holds only terms. A `receive` always takes the first of
   * identical messages, so each term has a queue. While all are `[]`, the map is empty.
   */
  private waiting = new Map<Term, Term[]>();
  private waitingTokens = 0;

  constructor(private readonly process: Process) {
    super(process.history);
  }

  /** Changes the token, which is made first if there is none. Gives what it was before. */
  change(change: (token: Token) => Token): Token {
    const old = this.token ?? [0, 0, 0, this.process.pid, this.previous];
    this.willChange();
    this.token = change(old);
    return old;
  }

  clear(): void {
    this.willChange();
    this.token = undefined;
  }

  /** `seq_trace:reset_trace/0`. */
  reset(): void {
    this.clear();
    this.clock = 0;
    this.previous = 0;
    this.waiting = new Map();
    this.waitingTokens = 0;
  }

  /** Stamps the token for the next thing that the process sends or prints. */
  advance(): Token | undefined {
    const { node, pid } = this.process;
    const { sequentialTracer: tracer } = node.tracing;
    if (this.token === undefined || (tracer !== undefined && !listensTo(node, tracer, pid))) return this.token;
    this.willChange();
    this.token = [this.token[0], this.token[1], ++this.clock, pid, this.previous];
    return this.token;
  }

  noteSend(to: Term, message: Term): Token | undefined {
    const token = this.advance();
    this.report('send', to, message);
    return token;
  }

  /** The message is already in the mailbox. Taking it will clear the token for `[]`, and leave it for `undefined`. */
  noteArrival(message: Term, token: Term): void {
    const matters = token !== NIL && (token !== UNDEFINED || this.token !== undefined || this.waitingTokens > 0);
    if (this.waitingTokens === 0 && !matters) return;
    this.willChange();
    if (this.waitingTokens === 0) {
      const earlier = this.process.mailbox.messages();
      earlier.splice(earlier.lastIndexOf(message), 1);
      for (const other of earlier) this.enqueue(other, NIL);
    }
    this.enqueue(message, token);
  }

  noteTaking(message: Term): void {
    const token = this.dequeue(message);
    if (token === NIL) this.clear();
    else if (token !== UNDEFINED) this.adopt(token as Token, message);
  }

  adopt(token: Token, message: Term): void {
    this.willChange();
    this.token = token;
    this.previous = token[2];
    this.clock = Math.max(this.clock, token[2]);
    this.report('receive', this.process.pid, message);
  }

  /** Tells the system tracer, if the token asks for this kind of event. */
  report(kind: 'send' | 'receive' | 'print', to: Term, message: Term, token = this.token): void {
    const { node, pid } = this.process;
    const { sequentialTracer: tracer } = node.tracing;
    if (token === undefined || tracer === undefined || !listensTo(node, tracer, pid) || isSensitive(this.process))
      return;
    const [flags, label, serial, sender, previous] = token;
    if (!(flags & (TOKEN_FLAGS.get(kind) as number))) return;
    const event = [atom('seq_trace'), label, [atom(kind), [previous, serial], sender, to, message]];
    const timestamp = timestampFor(node, flags >> TIMESTAMP_SHIFT);
    sendToTracer(node, tracer, timestamp === undefined ? event : [...event, timestamp]);
  }

  override snapshot(): object {
    return { ...this, waiting: new Map([...this.waiting].map(([message, tokens]) => [message, tokens.slice()])) };
  }

  private enqueue(message: Term, token: Term): void {
    if (this.waiting.get(message)?.push(token) === undefined) this.waiting.set(message, [token]);
    if (token !== NIL) this.waitingTokens++;
  }

  private dequeue(message: Term): Term {
    if (this.waitingTokens === 0) return NIL;
    this.willChange();
    const tokens = this.waiting.get(message);
    const token = tokens?.shift() ?? NIL;
    if (tokens?.length === 0) this.waiting.delete(message);
    if (token !== NIL && --this.waitingTokens === 0) this.waiting = new Map();
    return token;
  }
}

export const tokenOf = ({ tracee }: Process): Term => tracee?.sequence?.token ?? NIL;

export const sequenceOf = (process: Process): Sequence => process.node.tracing.traceeOf(process).startSequence();
