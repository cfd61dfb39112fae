import { readFile } from 'node:fs/promises';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { createSession } from '../src/index.ts';

/** Real time, which a test can push forward. */
export function createHost({ sliceLength, seed = 7 } = {}) {
  let skipped = 0;
  return {
    sliceLength,
    fetchOtp: async (name) => new Uint8Array(await readFile(new URL(`../../../public/otp/${name}`, import.meta.url))),
    now: () => performance.now() + skipped,
    sleep: (milliseconds) =>
      milliseconds > 0 ? setTimeout(Math.min(milliseconds, 20), undefined, { ref: false }) : setImmediate(),
    newWorld: () => ({ seed, startedAt: Date.now(), utcOffset: 3600 }),
    skip(milliseconds) {
      skipped += milliseconds;
    },
  };
}

export const textFile = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });
export const textOf = (preview) => preview.map((part) => part.text).join('');

/** A session, driven as the page drives it. */
export class User {
  state = {};
  output = [];

  constructor(options) {
    this.host = createHost(options);
    this.session = createSession(this.host);
    this.session.subscribe(({ changed, output, replacesOutput }) => {
      this.state = { ...this.state, ...changed };
      this.output = [...(replacesOutput ? [] : this.output), ...output];
    });
  }

  static async with(files, options) {
    const user = new User(options);
    expect(await user.session.start({ files, breakpoints: [] })).toEqual([]);
    await user.prompt();
    return user;
  }

  get transcript() {
    return this.output.map((piece) => piece.text).join('');
  }

  get stopped() {
    return this.state.processes.filter((process) => process.status === 'break');
  }

  until(condition) {
    return vi.waitUntil(
      () => {
        if (this.state.node.kind === 'failed') throw new Error(this.state.node.problem.detail);
        return condition();
      },
      { timeout: 60_000, interval: 5 },
    );
  }

  prompt(shell = 1) {
    return this.until(() =>
      this.state.shells.some(
        ({ id, reading, typedAhead }) => id === shell && reading === 'command' && typedAhead.length === 0,
      ),
    );
  }

  /** Gives what the command printed. */
  async run(command, shell = 1) {
    const from = this.output.length;
    await this.session.sendToShell(shell, command);
    await this.prompt(shell);
    const printed = this.output
      .slice(from)
      .filter((piece) => piece.kind !== 'prompt' && piece.kind !== 'input' && (piece.shell ?? shell) === shell);
    return printed
      .map((piece) => piece.text)
      .join('')
      .trimEnd();
  }

  breakAt(module, line, condition = '') {
    return this.session.setBreakpoint({ module, line, condition, active: true, action: 'enable' });
  }

  /** Runs a command until a process stops, and gives that process. */
  async runToStop(command, shell = 1) {
    const last = Math.max(0, ...this.state.processes.map(({ stop }) => stop));
    await this.session.sendToShell(shell, command);
    return (await this.until(() => this.stopped.find(({ stop }) => stop > last))).pid;
  }

  /** Gives the line of the next stop. */
  async order(pid, order) {
    const before = this.stopped.find((process) => process.pid === pid);
    await this.session.order(pid, order);
    return (await this.until(() => this.stopped.find((process) => process.pid === pid && process.stop > before.stop)))
      .place.line;
  }

  bindings(pid, level) {
    return Object.fromEntries(
      this.session.inspect(pid, level).bindings.map(({ label, preview }) => [label, textOf(preview)]),
    );
  }

  async evaluate(pid, text, level = this.session.inspect(pid).frame.level) {
    expect(await this.session.evaluate(pid, level, text)).toBeUndefined();
    const last = () => this.session.inspect(pid).evaluations.at(-1).result;
    await this.until(() => last().kind !== 'pending');
    return last().kind === 'value' ? textOf(last().value.preview) : last().message;
  }
}

let compiler: User | undefined;

/** The .beam file of a source, from OTP's compiler on our runtime. */
export async function compile(name, source) {
  compiler ??= await User.with([]);
  const { problems } = await compiler.session.openFiles([textFile(`${name}.erl`, source)]);
  expect(problems).toEqual([]);
  return compiler.session.setup().files.find((file) => file.name === `${name}.beam`);
}
