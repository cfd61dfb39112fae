// pnpm record [CASE...]: writes what the cases print on the real OTP whose erl is on the PATH.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, runScript, ScriptError } from '../../scripts/support/commands.ts';
import { writeWhole } from '../../scripts/support/freshness.ts';
import { filesAt, findOnPath } from '../../scripts/support/places.ts';
import { type Case, COMPILER_OPTIONS, cases, evaluate } from './cases.ts';

const REAL_ERL = ['erl', '+S', '1'];

async function record({ name, sources, expectedFile }: Case): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'beamscope-record-'));
  try {
    run('erlc', ['-W0', ...COMPILER_OPTIONS.map((option) => `+${option}`), '-o', folder, ...sources]);
    const { output, failure } = await evaluate(REAL_ERL, [...sources, ...filesAt(folder)], `${name}:main()`);
    if (failure !== undefined || output === '')
      throw new ScriptError(`${name} fails on real OTP: ${failure ?? 'it prints nothing'}`);
    writeWhole(expectedFile, output);
    console.log(`Recorded ${name}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await runScript(async () => {
  const found =
    findOnPath('erl') && (await evaluate(REAL_ERL, [], 'io:put_chars(erlang:system_info(otp_release))')).output.trim();
  const isAtHand = ({ release }: Case): boolean => String(release.number) === found;
  const names = process.argv.slice(2);
  const unknown = names.find((name) => !cases.some((each) => each.name === name));
  if (unknown !== undefined) throw new ScriptError(`There is no case ${unknown}.`);
  const wanted = cases.filter((each) => isAtHand(each) && (names.length === 0 || names.includes(each.name)));
  const lacking = cases.find(({ name }) =>
    names.length === 0 ? wanted.length === 0 : names.includes(name) && !wanted.some((each) => each.name === name),
  );
  if (lacking)
    throw new ScriptError(`Recording ${lacking.name} needs the erl of OTP ${lacking.release.number} on the PATH.`);
  for (const each of wanted) await record(each);
});
