import { atom, type Bitstring, bytesOf, charlistOf, ERROR, listOf, OK, type Term, type Tuple } from '@beamscope/term';
import { aCount, anyTerm, bif, defineNifs, type Node } from '@beamscope/vm';
import { strFromU8 } from 'fflate';
import type { InputFile } from './api.ts';
import { beamIn, isBeam, isUnchanged } from './files/accept.ts';
import { applicationFolderOf } from './files/file-set.ts';
import { baseNameOf, folderOf } from './files/paths.ts';
import type { SessionHost } from './host.ts';
import type { Otp } from './otp.ts';
import { SESSION_FOLDER } from './run/files.ts';
import { Sandbox } from './run/sandbox.ts';
import { Serial } from './serial.ts';

/** Holds a link to each application by its name, which is how `-include_lib` asks for it. */
export const APPLICATIONS_FOLDER = '/tmp/applications';

const MODULE = 'beamscope_private';
const BOOT = 0;
const BURST_MILLISECONDS = 15;

export type Answer<Value> =
  { readonly kind: 'ok'; readonly value: Value } | { readonly kind: 'error'; readonly message: string };

/**
 * A second node for the session's own uses of OTP, so that looking never changes the user's run.
 * Requests run side by side, so a condition is parsed at once while a project compiles.
 */
export class PrivateNode {
  private life: { readonly release: number; readonly started: Promise<Life> } | undefined;
  private readonly usesOfFiles = new Serial();
  private underWay = 0;

  constructor(
    readonly host: SessionHost,
    readonly otp: Otp,
    /** That of the user's node, so that both speak the same Erlang. */
    readonly release: () => number,
  ) {}

  /** Gives the list of expressions, as `erl_parse:parse_exprs/1` does. */
  parse(text: string): Promise<Answer<Term>> {
    return this.ask('parse', [charlistOf(text)]);
  }

  /** Calls a function that returns `{ok, Value}` or `{error, Message}`. */
  async ask(name: string, callArguments: readonly Term[], module = MODULE): Promise<Answer<Term>> {
    return this.counted(async () => (await this.living()).ask(module, name, callArguments));
  }

  /** As `ask`, with these files on the disk where the user's node has them, and their modules in the code path. */
  askWith(
    files: readonly InputFile[],
    name: string,
    callArguments: readonly Term[],
    module: string,
  ): Promise<Answer<Term>> {
    const work = async (): Promise<Answer<Term>> => {
      const life = await this.living();
      const adopted = await life.adopt(files);
      return adopted.kind === 'error' ? adopted : life.ask(module, name, callArguments);
    };
    return this.usesOfFiles.run(() => this.counted(work));
  }

  /** Ends whatever it is doing: a macro or a parse transform can loop. The next request starts a new node. */
  abandon(): void {
    if (this.underWay > 0) this.discard();
  }

  /** With all that it has seen, and all that code has left in it. */
  discard(): void {
    void this.life?.started.then((life) => life.end('it was cancelled'));
    this.life = undefined;
  }

  private counted<Result>(work: () => Promise<Result>): Promise<Result> {
    this.underWay++;
    return work().finally(() => this.underWay--);
  }

  private async living(): Promise<Life> {
    const release = this.release();
    if (this.life?.release !== release) this.life = { release, started: this.start(release) };
    const { started } = this.life;
    const life = await started;
    if (!life.hasEnded) return life;
    if (this.life?.started === started) this.life = undefined;
    return this.living();
  }

  private async start(release: number): Promise<Life> {
    const life = new Life(this.host, this.otp, await this.otp.packs(release), release);
    const booted = await life.boot();
    if (booted.kind === 'error') throw new Error(`The private node did not start: ${booted.message}`);
    return life;
  }
}

/** The private node from its boot to its end. It runs only while an answer is awaited. */
class Life {
  hasEnded = false;
  private readonly sandbox: Sandbox;
  private readonly node: Node;
  private readonly awaited = new Map<number, (answer: Answer<Term>) => void>();
  private requestCount = BOOT;
  private isRunning = false;
  private onDisk = new Map<string, InputFile>();

  constructor(
    private readonly host: SessionHost,
    private readonly otp: Otp,
    packs: Awaited<ReturnType<Otp['packs']>>,
    release: number,
  ) {
    this.sandbox = new Sandbox(packs, { release, seed: 0, startedAt: 0, utcOffset: 0 }, SESSION_FOLDER);
    this.node = this.sandbox.createNode({
      arguments: ['-user', 'beamscope_io', '-s', MODULE, 'booted'],
      natives: [
        ...defineNifs(MODULE, { 'reply/2': bif([aCount, anyTerm], (id, reply) => this.receive(id, reply as Tuple)) }),
        ...defineNifs('beamscope_io', { 'notify/2': bif([anyTerm, anyTerm], () => OK) }),
      ],
      write() {},
    }).node;
  }

  boot(): Promise<Answer<Term>> {
    this.node.boot();
    return this.answerTo(BOOT);
  }

  async ask(module: string, name: string, callArguments: readonly Term[]): Promise<Answer<Term>> {
    if (this.hasEnded) return { kind: 'error', message: 'it was cancelled' };
    const id = ++this.requestCount;
    this.node.spawn(atom(MODULE), atom('answer'), [id, atom(module), atom(name), listOf(callArguments)]);
    return this.answerTo(id);
  }

  /** Makes the disk hold these files and no others, and forgets the modules that have changed. */
  async adopt(files: readonly InputFile[]): Promise<Answer<Term>> {
    const { disk } = this.sandbox;
    const before = this.onDisk;
    this.onDisk = new Map(files.map((file) => [file.name, file]));
    const gone = [...before.values()].filter(({ name }) => !this.onDisk.has(name));
    const changed = files.filter((file) => !isUnchanged(file, before.get(file.name)));
    for (const { name } of gone) disk.deleteFile(`${SESSION_FOLDER}/${name}`);
    for (const { name, bytes } of changed) disk.writeFile(`${SESSION_FOLDER}/${name}`, bytes);
    disk.makeDirectory(APPLICATIONS_FOLDER);
    for (const { name } of changed.filter((file) => file.name.endsWith('.app.src')))
      disk.makeSymbolicLink(
        `${SESSION_FOLDER}/${applicationFolderOf(name)}`,
        `${APPLICATIONS_FOLDER}/${baseNameOf(name).slice(0, -'.app.src'.length)}`,
      );
    const beams = [...gone, ...changed].filter(isBeam);
    const folders = new Set(changed.filter(isBeam).map(({ name }) => `${SESSION_FOLDER}/${folderOf(name)}`));
    if (beams.length === 0) return { kind: 'ok', value: OK };
    return this.ask(MODULE, 'adopt', [
      listOf([...folders].map(charlistOf)),
      listOf(beams.map((file) => beamIn(file).name)),
    ]);
  }

  end(message: string): void {
    this.hasEnded = true;
    for (const answer of this.awaited.values()) answer({ kind: 'error', message });
    this.awaited.clear();
  }

  private receive(id: number, [tag, value]: Tuple): Term {
    const answer = this.awaited.get(id);
    this.awaited.delete(id);
    answer?.(
      tag === ERROR ? { kind: 'error', message: strFromU8(bytesOf(value as Bitstring)) } : { kind: 'ok', value },
    );
    return OK;
  }

  private answerTo(id: number): Promise<Answer<Term>> {
    const answer = new Promise<Answer<Term>>((resolve) => this.awaited.set(id, resolve));
    if (!this.isRunning) this.run().catch((error) => this.end(`the runtime failed: ${error}`));
    return answer;
  }

  private async run(): Promise<void> {
    const {
      node,
      sandbox: { clock },
    } = this;
    this.isRunning = true;
    let burstEnd = this.host.now() + BURST_MILLISECONDS;
    while (this.awaited.size > 0) {
      const outcome = node.runSlice();
      const deadline = node.timers.nextDeadline;
      if (outcome === 'frozen') await this.otp.fetchWanted();
      else if (outcome === 'idle' && deadline !== undefined) clock.jumpTo(deadline);
      else if (outcome === 'halted') this.end('the code that it ran halted the node');
      else if (outcome !== 'ran' && this.awaited.size > 0) this.end('the code that it ran waits for ever');
      if (this.host.now() > burstEnd) {
        await this.host.sleep(0);
        burstEnd = this.host.now() + BURST_MILLISECONDS;
      }
    }
    this.isRunning = false;
  }
}
