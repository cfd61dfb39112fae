import { closeSync, openSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Halt, type Node, writeCrashDump } from '@beamscope/vm';

const LIMIT_REACHED = '\n=abort:CRASH DUMP SIZE LIMIT REACHED\n';

/** Says why the node stopped, and writes `erl_crash.dump`, under the environment variables that ERTS heeds. */
export function reportCrash(node: Node, halt: Halt): void {
  const { environment } = node;
  const say = (text: string): void => node.host.streams.write('stderr', Buffer.from(text));
  const name = environment.get('ERL_CRASH_DUMP') ?? 'erl_crash.dump';
  let room = Number.parseInt(environment.get('ERL_CRASH_DUMP_BYTES') ?? '', 10);
  if (!(room >= 0)) room = Number.POSITIVE_INFINITY;
  say(`${halt.slogan}\r\n`);
  if (halt.dump === 'none' || room === 0 || environment.get('ERL_CRASH_DUMP_SECONDS') === '0') return;
  say(`\r\nCrash dump is being written to: ${name}...`);
  try {
    const file = openSync(resolve(node.openFiles.workingDirectory.value, name), 'w', 0o640);
    writeCrashDump(node, halt, (bytes) => {
      if (room > 0) writeFileSync(file, bytes.subarray(0, room));
      room -= bytes.length;
    });
    if (room < 0) writeFileSync(file, LIMIT_REACHED);
    closeSync(file);
    say('done\r\n');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    say(`failed (${code})\r\n`);
  }
}
