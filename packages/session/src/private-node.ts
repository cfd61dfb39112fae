import {
  atom,
  type Bitstring,
  binaryOf,
  bytesOf,
  charlistOf,
  listOf,
  OK,
  type Term,
  type Tuple,
} from '@beamscope/term';
import { anyTerm, bif, defineNifs } from '@beamscope/vm';
import { strFromU8 } from 'fflate';
import type { InputFile } from './api.ts';
import type { SessionHost } from './host.ts';
import type { Otp } from './otp.ts';
import { createSandbox, type Sandbox } from './run/sandbox.ts';
import { Serial } from './serial.ts';

/** Where the private node compiles. A module's compile information says so. */
export const PRIVATE_FOLDER = '/beamscope';

const MODULE = 'beamscope_private';
const BURST_MILLISECONDS = 15;

export type Answer<Value> =
  { readonly kind: 'ok'; readonly value: Value } | { readonly kind: 'error'; readonly message: string };

/** A second node for the session's own uses of OTP, so that looking never changes the user's run. */
export class PrivateNode {
  private sandbox: Sandbox | undefined;
  private reply: Term | undefined;
  private readonly requests = new Serial();

  constructor(
    private readonly host: SessionHost,
    private readonly otp: Otp,
    /** That of the user's node, so that both speak the same Erlang. */
    private readonly release: () => number,
  ) {}

  /** Gives the list of expressions, as `erl_parse:parse_exprs/1` does. */
  parse(text: string): Promise<Answer<Term>> {
    return this.ask('parse', [charlistOf(text)]);
  }

  async compile(source: InputFile, headers: readonly InputFile[]): Promise<Answer<Uint8Array>> {
    const files = [source, ...headers].map(({ name, bytes }) => [charlistOf(name), binaryOf(bytes)]);
    const answer = await this.ask('compile', [charlistOf(source.name), listOf(files)]);
    return answer.kind === 'ok' ? { kind: 'ok', value: bytesOf(answer.value as Bitstring).slice() } : answer;
  }

  private ask(name: string, callArguments: readonly Term[]): Promise<Answer<Term>> {
    return this.requests.run(async () => {
      const release = this.release();
      const sandbox = this.sandbox?.node.release.number === release ? this.sandbox : await this.boot(release);
      // A node that fails half way is not used again.
      this.sandbox = undefined;
      sandbox.node.spawn(atom(MODULE), atom('answer'), [atom(name), listOf(callArguments)]);
      const [tag, value] = (await this.nextReply(sandbox)) as Tuple;
      this.sandbox = sandbox;
      return tag === OK ? { kind: 'ok', value } : { kind: 'error', message: strFromU8(bytesOf(value as Bitstring)) };
    });
  }

  private async boot(release: number): Promise<Sandbox> {
    const receive = (reply: Term): Term => {
      this.reply = reply;
      return OK;
    };
    const sandbox = createSandbox({
      packs: await this.otp.packs(release),
      world: { release, seed: 0, startedAt: 0, utcOffset: 0 },
      folder: PRIVATE_FOLDER,
      arguments: ['-user', 'beamscope_io', '-s', MODULE, 'booted'],
      natives: [
        ...defineNifs(MODULE, { 'reply/1': bif([anyTerm], receive) }),
        ...defineNifs('beamscope_io', { 'notify/2': bif([anyTerm, anyTerm], () => OK) }),
      ],
      write() {},
    });
    sandbox.node.boot();
    await this.nextReply(sandbox);
    return sandbox;
  }

  private async nextReply({ node, clock }: Sandbox): Promise<Term> {
    this.reply = undefined;
    let burstEnd = this.host.now() + BURST_MILLISECONDS;
    while (this.reply === undefined) {
      const outcome = node.runSlice();
      const deadline = node.timers.nextDeadline;
      if (outcome === 'frozen') await this.otp.fetchWanted();
      else if (outcome === 'idle' && deadline !== undefined) clock.jumpTo(deadline);
      else if (outcome !== 'ran' && this.reply === undefined)
        throw new Error('The private node stopped without an answer');
      if (this.host.now() > burstEnd) {
        await this.host.sleep(0);
        burstEnd = this.host.now() + BURST_MILLISECONDS;
      }
    }
    return this.reply;
  }
}
