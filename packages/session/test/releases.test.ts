import { readChunks, writeChunks } from '@beamscope/beam';
import { beforeAll, describe, expect, test } from 'vitest';
import { needBeyond } from '../src/files/release-needed.ts';
import { textFile, User } from './support.ts';

const SOURCE = `-module(shapes).
-export([area/1, grow/1]).
-record(square, {side = 1}).
area(Sides) ->
    [begin
         Square = #square{side = Side},
         Square#square.side * Side
     end || Side <- Sides].
%% From OTP 26 this takes an instruction that OTP 25 lacks.
grow(Square) -> Square#square{side = Square#square.side + 1}.
`;

/** `without` is a release that the build is to lack. */
async function userOn(release, { without, files = [] } = {}) {
  const user = new User();
  const { fetchOtp } = user.host;
  user.fetched = [];
  user.host.fetchOtp = async (name) => {
    const bytes = await fetchOtp(name);
    if (name.endsWith('.pack')) {
      user.fetched.push(name.replace(/-\w+\.pack$/, ''));
      return bytes;
    }
    const { bootPacks } = JSON.parse(new TextDecoder().decode(bytes));
    return new TextEncoder().encode(JSON.stringify({ bootPacks: { ...bootPacks, [without]: undefined } }));
  };
  user.problems = await user.session.start({ release, files, breakpoints: [] });
  await user.prompt();
  return user;
}

const compiledBy = {};
const titles = (problems) => problems.map(({ title }) => title);
const releaseOf = (user) => user.run('erlang:system_info(otp_release).');

beforeAll(async () => {
  for (const release of [25, 27, 29]) {
    const { session } = await userOn(release);
    expect((await session.openFiles([textFile('shapes.erl', SOURCE)])).problems).toEqual([]);
    compiledBy[release] = session.setup().files.find(({ name }) => name === 'shapes.beam');
  }
}, 300_000);

describe.for([
  [25, '1.14'],
  [27, '1.18'],
  [29, '1.20'],
])('OTP %i', ([release, elixir]) => {
  test('gives a shell from the boot pack alone, and Elixir when it is called', async () => {
    const user = await userOn(release);
    expect(await releaseOf(user)).toBe(`"${release}"`);
    expect(await user.run('io:format("~p~n", [lists:seq(1, 3)]).')).toBe('[1,2,3]\nok');
    expect(user.fetched).toEqual([`${release}/boot`]);
    expect(await user.run("'Elixir.Enum':sum([1, 2]).")).toBe('3');
    expect(await user.run("'Elixir.System':version().")).toContain(`<<"${elixir}.`);
    expect(user.fetched).toEqual([`${release}/boot`, `${release}/elixir`]);
    expect(await user.run('1 / 0.')).toContain('an error occurred when evaluating an arithmetic expression');
  });

  test('has a shell that reads lines and can be interrupted', async () => {
    const user = await userOn(release);
    await user.session.sendToShell(1, 'Name = io:get_line("name? ").');
    await user.until(() => user.state.shells[0].reading === 'line');
    expect(await user.run('Ada')).toBe('"Ada\\n"');
    await user.session.sendToShell(1, 'receive never -> ok end.');
    await user.until(() => user.state.shells[0].reading === undefined);
    await user.session.interrupt(1);
    await user.prompt();
    expect(await user.run('Name.')).toBe('"Ada\\n"');
    expect(await user.run('1 +* 2.')).toContain('syntax error');
    expect(await user.run('1 + 2.')).toBe('3');
  });

  test('stops on a condition, evaluates, and shares the stop with its release', async () => {
    const user = await userOn(release, { files: [compiledBy[release]] });
    expect(await user.run('#square{}.')).toBe('#square{side = 1}');
    await user.breakAt('shapes', 7, 'lists:member(Side, [3])');
    const pid = await user.runToStop('shapes:area([2, 3]).');
    expect(await user.evaluate(pid, 'Square#square.side + 1')).toBe('4');
    const link = (await user.session.share({ process: pid })).value.fragment;

    const reader = new User();
    expect((await reader.session.openLink(link)).value.replay).toBe('exact');
    expect(reader.state.release).toBe(release);
    expect(reader.bindings(pid).Side).toBe('3');
  });
});

describe('the release that a file needs', () => {
  const stripped = ({ name, bytes }) => ({
    name,
    bytes: writeChunks(new Map([...readChunks(bytes)].filter(([chunk]) => chunk !== 'CInf'))),
  });

  test.for([25, 27, 29])('is that of its compiler, OTP %i, also without compile information', (release) => {
    expect(needBeyond(0, [compiledBy[release]]).release).toBe(release);
    expect(needBeyond(0, [stripped(compiledBy[release])]).release).toBe(release);
  });

  test('is picked at the start, but not below the default', async () => {
    expect((await userOn(undefined, { files: [compiledBy[25]] })).state.release).toBe(27);
    expect((await userOn(undefined, { files: [compiledBy[29]] })).state.release).toBe(29);
  });

  test('is switched to, with the files, the breakpoints and the commands that wait', async () => {
    const user = await userOn(27, { files: [textFile('notes.hrl', '')] });
    await user.breakAt('shapes', 7);
    const opening = user.session.openFiles([compiledBy[29]]);
    const pid = await user.runToStop('shapes:area([5]).');
    expect(await opening).toEqual({ modules: ['shapes'], failed: [], problems: [], switchedFor: 'shapes.beam' });
    expect(user.bindings(pid).Side).toBe('5');
    expect(user.session.setup()).toMatchObject({
      release: 29,
      files: [{ name: 'notes.hrl' }, { name: 'shapes.beam' }],
    });
  });

  test("yields to the user's choice with a warning, and that choice outlives a restart", async () => {
    const user = await userOn(25, { files: [compiledBy[29]] });
    expect(titles(user.problems)).toEqual(['shapes.beam was compiled for a later release than OTP 25']);
    expect(await user.session.start()).toEqual([]);
    await user.prompt();
    expect(await releaseOf(user)).toBe('"25"');
    expect(await user.run('shapes:area([4, 20]).')).toBe('[16,400]');
  });
});

test('a release that the build lacks is named, with how to get it', async () => {
  const user = await userOn(27, { without: 29 });
  expect(user.state.releases.map(({ lack }) => lack?.title)).toEqual([
    undefined,
    undefined,
    'This build of Beamscope lacks OTP 29',
  ]);
  const { modules, problems } = await user.session.openFiles([compiledBy[29]]);
  expect(modules).toEqual(['shapes']);
  expect(problems[0].detail).toContain('Run pnpm build');

  const link = (await (await userOn(29)).session.share({})).value.fragment;
  expect((await user.session.openLink(link)).value.problem.title).toContain('made on OTP 29');
  expect(user.state.release).toBe(27);
});
