import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createSession } from '../../packages/session/src/index.ts';
import { createHost, textOf } from '../../packages/session/test/support.ts';
import { RELEASES } from '../../scripts/otp/releases.ts';
import { inProject } from '../../scripts/support/places.ts';
import { realErl, runIn } from './real-erl.ts';

const folder = mkdtempSync(join(tmpdir(), 'beamscope-dumps-'));
const beamscope = (release, flags, environment = {}) =>
  runIn(
    folder,
    process.execPath,
    [inProject('apps/cli/bin/beamscope.js'), 'erl', '--otp', release, '-noshell', ...flags],
    environment,
  );

copyFileSync(inProject('e2e/comparisons/dumps/doomed.erl'), join(folder, 'doomed.erl'));
afterAll(() => rmSync(folder, { recursive: true }));

const range = (count) => Array.from({ length: count }, (_, at) => at + 1);

async function expectDoomed(name) {
  const session = createSession(createHost());
  const { value: dump } = await session.openDump(name, new Blob([readFileSync(join(folder, name))]));
  const rows = (list, filter) => session.observeRows('dump', list, { from: 0, count: 9, filter }).rows;
  const [{ pid }] = rows('processes', 'holder');
  const holder = await session.observeProcess('dump', pid, { from: 0, count: 50 });
  const sources = holder.messages.map(({ handle }) => session.termSource(handle));
  expect(dump).toMatchObject({ slogan: 'the end', truncation: undefined });
  expect(dump.culprits).toContainEqual({ title: 'Longest queue', pid, name: 'holder', figure: 20, unit: 'messages' });
  expect(sources.slice(0, 16)).toEqual([
    ...['plain', "'å ω'", '-12', '1180591620717411303424', '-1180591620717411303424', '1.5', '[1|2]', '"ab"', '{}'],
    ...['{a,{b}}', '<<>>', '<<1,2>>', `<<"${'ab'.repeat(50)}">>`, `<<"${'ab'.repeat(35)}">>`, '#{}', '#{a => 3}'],
  ]);
  expect(new Set(sources[16].slice(2, -1).split(','))).toEqual(new Set(range(40).map((each) => `${each} => ${each}`)));
  expect(sources.slice(17)).toEqual(['fun lists:sort/1', '{kept,[3]}', `[${range(3000)}]`]);
  expect(holder).toMatchObject({ lack: undefined, links: { total: 1 }, row: { currentFunction: 'doomed:hold/1' } });
  expect(holder.dictionary.map(({ label, preview }) => [label, textOf(preview)])).toEqual([['key', '{value,3}']]);
  expect(holder.stack.rows.map(({ call }) => call)).toEqual([
    'doomed:hold/1',
    expect.stringContaining("doomed:'-main/0-fun-"),
  ]);
  expect(holder.stack.rows[0].values.map(({ preview }) => textOf(preview))).toEqual(['{3,3}']);
  expect(rows('tables', 'ledger')).toMatchObject([{ type: 'ordered_set', size: 2 }]);
  expect(rows('timers', 'hello')).toMatchObject([{ receiver: 'holder', message: '{hello,"there"}' }]);
  const { deadlocks, others } = await session.observeWaits('dump');
  expect(deadlocks.rows.map(({ rows }) => rows.map(({ caller }) => caller.name).sort())).toEqual([['left', 'right']]);
  expect(others.rows.map(({ callee }) => callee.name)).toEqual(['left']);
  const { totals } = await session.observeMemory('dump');
  const blocks = session.observeAllocators('dump', '').value.find((each) => each.name === 'binary_alloc').carriers;
  expect(blocks.reduce((sum, { blockBytes }) => sum + blockBytes, 0)).toBe(totals.binary);
  for (const { pid } of session.observeRows('dump', 'processes', { from: 0, count: 999, filter: '' }).rows)
    expect((await session.observeProcess('dump', pid, { from: 0, count: 50 })).lack).toBeUndefined();
}

describe.each(RELEASES)('OTP $number', (release) => {
  const erl = realErl(release);
  const [ours, theirs] = ['ours', 'theirs'].map((whose) => `${whose}-${release.number}.dump`);
  beforeAll(() => {
    const compiling = ['-eval', '{ok, _} = compile:file(doomed), halt().'];
    expect((erl?.(folder, compiling) ?? beamscope(String(release.number), compiling)).status).toBe(0);
    expect(beamscope(String(release.number), ['-s', 'doomed', 'main'], { ERL_CRASH_DUMP: ours })).toMatchObject({
      status: 1,
      stderr: `the end\r\n\r\nCrash dump is being written to: ${ours}...done\r\n`,
    });
    erl?.(folder, ['-s', 'doomed', 'main'], { ERL_CRASH_DUMP: theirs });
  });

  test('we read our own dump', () => expectDoomed(ours));

  test.skipIf(!erl)("we read the real node's dump", () => expectDoomed(theirs));

  test.skipIf(!erl)('the real crashdump_viewer finds in our dump what it finds in that of the real node', () => {
    const [inOurs, inTheirs] = [ours, theirs].map((name) => erl(folder, ['-run', 'doomed', 'view', name]));
    expect(inTheirs).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^'the end'\n\[plain,.*\ntrue\n\[\{3,3\}\]\n/),
    });
    expect(inOurs.stdout).toBe(inTheirs.stdout);
  });

  test.skipIf(!erl || release.number !== 25)('real erl takes the flags that erts_alloc_config writes here', () => {
    const scenario = `erts_alloc_config:save_scenario(), Held = [binary:copy(<<N>>, 100000) || N <- lists:seq(1, 100)],
      erts_alloc_config:save_scenario(), ok = erts_alloc_config:make_config("alloc.args"), halt(length(Held) - 100).`;
    expect(beamscope('25', ['+Mea', 'config', '-eval', scenario]).status).toBe(0);
    const print = `{_, _, _, All} = erlang:system_info(allocator),
      io:write(proplists:get_value(smbcs, proplists:get_value(binary_alloc, All))), halt().`;
    const flags = ['+S', '1', '-args_file', 'alloc.args', '-eval', print];
    // Half of the 10 MB that were held, rounded up.
    expect([erl(folder, flags).stdout, beamscope('25', flags).stdout]).toEqual(['5242880', '5242880']);
  });
});

test('the environment limits a dump, or prevents it', async () => {
  const halt = ['-eval', 'halt("over").'];
  beamscope('27', halt, { ERL_CRASH_DUMP_SECONDS: '0' });
  expect(existsSync(join(folder, 'erl_crash.dump'))).toBe(false);
  beamscope('27', halt, { ERL_CRASH_DUMP_BYTES: '12000' });
  const { value } = await createSession(createHost()).openDump(
    '',
    new Blob([readFileSync(join(folder, 'erl_crash.dump'))]),
  );
  expect(value.truncation).toMatch(/because it reached ERL_CRASH_DUMP_BYTES.*in the list of processes/);
});
