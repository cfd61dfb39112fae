import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants, createReadStream, createWriteStream, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { constants as system } from 'node:os';
import { resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import type { PosixError, Program, Programs } from '@beamscope/vm';
import { type Post, posixErrorOf, postData, writeAndPost } from './streams.ts';

/** A shell reports a signal as this plus its number, and so does ERTS. */
const SIGNALLED = 128;

interface Channel {
  readonly inputs: readonly Readable[];
  readonly output: Writable | undefined;
}

/** Node.js cannot give two descriptors one pipe, and two would lose the order, so a shell joins them if it can. */
const usesShellToMerge = ({ mergesErrors, name, usesStandardStreams }: Program): boolean =>
  mergesErrors && usesStandardStreams && name === undefined;

function launch(program: Program): ChildProcess {
  const { name, folder, environment, isRead, isWritten } = program;
  const file = resolve(folder, program.file);
  accessSync(file, constants.X_OK);
  if (statSync(file).isDirectory()) throw Object.assign(new Error('A folder is no program'), { code: 'EACCES' });
  const [input, output] = [isWritten, isRead].map((isUsed) => (isUsed ? 'pipe' : 'inherit') as 'pipe' | 'inherit');
  const errors = program.mergesErrors && !usesShellToMerge(program) ? output : 'inherit';
  const extra = [isWritten, isRead].map((isUsed) => (isUsed ? 'pipe' : 'ignore') as 'pipe' | 'ignore');
  const stdio = program.usesStandardStreams
    ? [input, output, errors]
    : (['inherit', 'inherit', errors, ...extra] as const);
  const options = { cwd: folder, env: environment, stdio: [...stdio], detached: true };
  return usesShellToMerge(program)
    ? spawn('/bin/sh', ['-c', 'exec "$0" "$@" 2>&1', file, ...program.arguments], options)
    : spawn(file, program.arguments, { ...options, argv0: name ?? program.file });
}

/** A pipe or a socket can be polled. Anything else is read by Node.js's own threads. */
function readerOf(fd: number): Readable {
  try {
    return new Socket({ fd, readable: true, writable: false });
  } catch {
    return createReadStream('', { fd, autoClose: false });
  }
}

/** The programs that ports start, and the descriptors that they open. */
export class RealPrograms implements Programs {
  private readonly channels = new Map<number, Channel>();

  constructor(private readonly post: Post) {}

  start(port: number, program: Program): number | PosixError {
    let child: ChildProcess;
    try {
      child = launch(program);
    } catch (error) {
      return posixErrorOf(error);
    }
    // The reason comes too late for `open_port`. The file is there, so it is the folder or the interpreter that is not.
    child.on('error', () => {});
    if (child.pid === undefined) return 'enoent';
    const [output, input] = child.stdio.slice(program.usesStandardStreams ? 0 : 3);
    const inputs = [input, child.stderr].filter((stream) => stream) as Readable[];
    this.adopt(port, { inputs, output: (output ?? undefined) as Writable | undefined });
    child.on('exit', (code, signal) =>
      this.post({ kind: 'exited', port, status: signal === null ? (code ?? 0) : SIGNALLED + system.signals[signal] }),
    );
    return child.pid;
  }

  openDescriptors(port: number, input: number | undefined, output: number | undefined): void {
    this.adopt(port, {
      inputs: input === undefined ? [] : [readerOf(input)],
      output: output === undefined ? undefined : createWriteStream('', { fd: output, autoClose: false }),
    });
  }

  write(port: number, bytes: Uint8Array): void {
    const output = this.channels.get(port)?.output;
    if (output !== undefined) writeAndPost(this.post, port, output, bytes);
  }

  /** The program is not killed. It finds its input ended. */
  close(port: number): void {
    const channel = this.channels.get(port);
    this.channels.delete(port);
    channel?.output?.end();
    for (const input of channel?.inputs ?? []) input.destroy();
  }

  private adopt(port: number, channel: Channel): void {
    this.channels.set(port, channel);
    // The write that failed reports it.
    channel.output?.on('error', () => {});
    let openCount = channel.inputs.length;
    for (const input of channel.inputs) {
      postData(this.post, port, input);
      input.on('end', () => --openCount === 0 && this.post({ kind: 'end', port }));
      input.on('error', (error) => this.post({ kind: 'failed', port, error: posixErrorOf(error) }));
    }
  }
}
