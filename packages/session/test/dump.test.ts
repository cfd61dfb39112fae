import { beforeAll, expect, test } from 'vitest';
import { seeded } from '../../vm/test/support.ts';
import { createSession } from '../src/index.ts';
import { createHost, textOf, User } from './support.ts';

const FIRST = { from: 0, count: 50 };
const session = createSession(createHost());
const open = (contents) => session.openDump('erl_crash.dump', new Blob([contents]));
const processes = () => session.observeRows('dump', 'processes', { from: 0, count: 999, filter: '' }).rows;
const sourcesOf = ({ messages }) => messages.map(({ handle }) => session.termSource(handle));
let dump: Buffer;
let holder: string;

beforeAll(async () => {
  const user = await User.with([]);
  holder = await user.run(`H = spawn(timer, sleep, [infinity]), [H ! M || M <- ['a\\n=end', <<1:3>>, -0.0, 1 bsl 62,
    binary:copy(<<"xyz">>, 30), #{k => [make_ref()]}, fun() -> H end]], H.`);
  await user.session.sendToShell(
    1,
    'halt("eheap_alloc: Cannot allocate 800 bytes of memory (of type \\"heap\\").\\n=end").',
  );
  await user.until(() => user.state.node.slogan);
  dump = Buffer.concat(await user.session.dumpNode());
});

/** Asks all that the windows can. */
async function lookAround(pids = processes().map(({ pid }) => pid)) {
  for (const list of ['tables', 'timers', 'ports']) session.observeRows('dump', list, { ...FIRST, filter: 'a' });
  session.observeRunQueues('dump');
  session.observeAllocators('dump', '');
  await Promise.all([session.observeMemory('dump'), session.observeWaits('dump')]);
  for (const pid of pids) await session.observeProcess('dump', pid, FIRST);
}

test('a halted node gives a dump, in which no text can pass for a heading', async () => {
  const { value } = await open(dump);
  expect(value.slogan).toBe('eheap_alloc: Cannot allocate 800 bytes of memory (of type "heap").\n =end');
  expect(value.explanation).toMatch(/ran out of memory.*800 more bytes for the heap of a process/);
  expect(sourcesOf(await session.observeProcess('dump', holder, FIRST)).slice(0, 5)).toEqual([
    "'a\\n=end'",
    '<<1:3>>',
    '-0.0',
    '4611686018427387904',
    `<<"${'xyz'.repeat(30)}">>`,
  ]);
});

test('a dump that is cut short shows what it has, and says where it ends', async () => {
  const cutAt = async (text, extra) => (await open(dump.subarray(0, dump.indexOf(text) + extra))).value.truncation;
  expect(await cutAt(`=proc:${holder}`, 40)).toContain(`in the list of processes, at ${holder}.`);
  expect(processes().at(-1)).toMatchObject({ pid: holder, status: 'waiting' });
  expect((await session.observeProcess('dump', holder, FIRST)).lack).toBe(
    'The dump ends before the terms of this process.',
  );
  expect(await cutAt(`=proc_heap:${holder}`, 30)).toContain(`in the heap of ${holder}.`);
  const cut = await session.observeProcess('dump', holder, FIRST);
  expect([cut.lack, cut.messages.length, sourcesOf(cut)[1]]).toEqual([
    'The dump ends within the terms of this process.',
    7,
    "'(not in the dump)'",
  ]);
  expect(await cutAt('=erl_crash_dump', 17)).toContain('after 17 bytes');
  await lookAround();
});

test('what is no dump is refused, and the one before stays', async () => {
  await open(dump);
  expect((await open('FOR1')).problem.title).toBe('erl_crash.dump is not a crash dump');
  expect((await open('=erl_crash_dump:0.3\n')).problem.detail).toContain('version 0.3');
  expect(processes().map(({ pid }) => pid)).toContain(holder);
});

test('a vast term is left out in part, one that holds itself is marked, and sections may span chunks', async () => {
  const hex = (number) => (number * 16).toString(16);
  const cells = Array.from({ length: 400_000 }, (_, at) => `${hex(at + 9)}:lI${at}|H${hex(at + 10)}\n`).join('');
  const links = Array.from({ length: 400_000 }, (_, at) => `<0.${at}.0>`).join(', ');
  await open(
    `=erl_crash_dump:0.5\n=proc:<0.1.0>\nLink list: [${links}]\nMemory: 7\n=proc_messages:<0.1.0>\nH${hex(9)}:N\nH10:N\n` +
      `=proc_stack:<0.1.0>\n=proc_heap:<0.1.0>\n10:t2:A1:a,H10\n${cells}=end\n`,
  );
  const process = await session.observeProcess('dump', '<0.1.0>', FIRST);
  expect(process).toMatchObject({ row: { memory: 7 }, links: { total: 400_000 } });
  expect(textOf(process.messages[0].preview)).toMatch(/^\[0,1,2,/);
  expect(sourcesOf(process).map((source) => source.slice(-15))).toEqual(["9|'(left out)']", "{a,'(damaged)'}"]);
});

test('a binary whose size is negative is empty', async () => {
  await open('=erl_crash_dump:0.5\n=binary:10\n-5A:AAAA\n=end\n');
  expect((await session.observeMemory('dump')).binaries).toMatchObject([{ memory: 0 }]);
});

test('no damage makes the reader throw or hang', { timeout: 0 }, async () => {
  const below = seeded(Number(process.env.FUZZ_SEED ?? 1));
  const end = Date.now() + 1000 * Number(process.env.FUZZ_SECONDS ?? 0);
  // The holder's terms have every kind of line, and the rest would only thin the damage out.
  const sections = dump.toString('latin1').split(/(?<=\n)(?==[a-z])/);
  const once = new Map(
    sections.map((section) => [section.includes(holder) ? section : /^=\w+/.exec(section)[0], section]),
  );
  const small = [...once.values()].map((section) => section.slice(0, section.lastIndexOf('\n', 1200) + 1)).join('');
  const pieces = [
    '\n',
    '\n=',
    ':',
    ',',
    '|',
    '-',
    'FFFFFFFFFFFF',
    '0',
    'H',
    'Mh9:1:',
    'Mf2:',
    'Ys',
    'Yc',
    'D1:',
    'E',
    'B16#',
    't',
    'l',
    '\xff',
    '',
  ];
  let openedCount = 0;
  for (let round = 0; round < 400 || Date.now() < end; round++) {
    let text = small;
    for (let left = 1 + below(30); left > 0; left--) {
      const [at, from] = [below(text.length), below(text.length)];
      const piece = below(3) === 0 ? text.slice(from, from + below(40)) : pieces[below(pieces.length)];
      text = text.slice(0, at) + piece + text.slice(at + below(4));
    }
    if ((await open(Buffer.from(below(5) === 0 ? text.slice(0, below(text.length)) : text, 'latin1'))).kind !== 'done')
      continue;
    await lookAround();
    openedCount++;
  }
  expect(openedCount).toBeGreaterThan(300);
});
