import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Debugger } from '@beamscope/debugger';
import {
  AllocatorFlagError,
  BootError,
  type ErlFlags,
  type FileSystem,
  History,
  Node,
  PACKED_OTP_ROOT,
  parseAllocatorFlags,
  parseErlFlags,
  UsageError,
} from '@beamscope/vm';
import { reportCrash } from './crash-dump.ts';
import { OWN_MODULES_FOLDER, openBuiltPacks, withPackedOtp } from './packed-otp.ts';
import { RealDisk } from './real-disk.ts';
import { Runner } from './runner.ts';
import { flushOutput } from './streams.ts';
import { terminalHost } from './terminal-host.ts';

/** `beamscope erl`: runs a node until it halts, and exits with its status. */
export async function runErl(commandArguments: readonly string[]): Promise<never> {
  try {
    const flags = parseErlFlags(commandArguments, { environment: process.env, readFile });
    if (flags.startsEpmd)
      await (await import('../epmd/start.ts')).startEpmd(flags.otpRoot, { ...process.env, ...flags.environment });
    const runner = startNode(flags);
    const halt = await runner.run();
    if (halt.slogan !== undefined) reportCrash(runner.node, halt);
    await flushOutput();
    process.exit(halt.status);
  } catch (error) {
    if (error instanceof UsageError || error instanceof BootError || error instanceof AllocatorFlagError)
      console.error(`beamscope erl: ${error.message}`);
    else
      console.error('beamscope erl: internal error. This is a bug in Beamscope; please report what follows.\n', error);
    process.exit(1);
  }
}

function startNode(flags: ErlFlags): Runner {
  const { files, root, pathFlags } = chooseOtp(flags);
  const host = terminalHost(
    files,
    { ROOTDIR: root, ...flags.environment },
    () => runner.startReading(),
    (event) => runner.post(event),
  );
  const node = new Node({
    host,
    history: new History(),
    root,
    ownFolder: flags.otpRoot === undefined ? undefined : dirname(OWN_MODULES_FOLDER),
    arguments: [...pathFlags, ...flags.forInit],
    processLimit: flags.processLimit,
    memoryLimit: flags.memoryLimit,
    allocators: parseAllocatorFlags(flags.allocatorFlags),
    hotCalls: hotCallsIn(process.env.BEAMSCOPE_HOT_CALLS),
  });
  // It stays with the node, behind the `int` module.
  new Debugger(node.group).attend(node);
  const runner = new Runner(node);
  node.boot();
  return runner;
}

function readFile(path: string): string | { error: string } {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    return { error: String((error as NodeJS.ErrnoException).code) };
  }
}

/** For testing the interpreter and the translator apart. */
function hotCallsIn(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text)) throw new UsageError(`BEAMSCOPE_HOT_CALLS must be a whole number, not ${text}`);
  return Number(text);
}

function chooseOtp({ otpRoot, release }: ErlFlags): { files: FileSystem; root: string; pathFlags: string[] } {
  if (otpRoot !== undefined)
    return { files: new RealDisk(), root: resolve(otpRoot), pathFlags: ['-pa', OWN_MODULES_FOLDER] };
  return { files: withPackedOtp(new RealDisk(), openBuiltPacks(release)), root: PACKED_OTP_ROOT, pathFlags: [] };
}
