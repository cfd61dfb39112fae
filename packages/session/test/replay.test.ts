import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decodeLink, encodeLink } from '../src/link/codec.ts';
import { compile, textOf, User } from './support.ts';

const SOURCE = `-module(crew).
-export([start/1, count/1]).
start(Size) ->
    [spawn(fun() -> work(Id, rand:uniform(1000000)) end) || Id <- lists:seq(1, Size)].
work(Id, Luck) ->
    _ = lists:sum(lists:seq(1, 30000 div Id)),
    timer:sleep(10),
    self() ! {now, erlang:system_time(), make_ref()},
    Double = Id * 2,
    {Double, Luck}.
count(N) ->
    count(N + 1).
`;

/** All that the user can see of the stopped processes. */
const scene = (user) =>
  user.stopped.map(({ pid, place }) => ({
    pid,
    place,
    bindings: user.bindings(pid),
    mailbox: user.session.inspect(pid).mailbox.map(({ preview }) => textOf(preview)),
  }));

async function open(link, options) {
  const user = new User({ seed: 99, ...options });
  const outcome = await user.session.openLink(link);
  expect(outcome.kind).toBe('done');
  return { user, ...outcome.value };
}

const share = async (user, focus = {}) => (await user.session.share(focus)).value.fragment;
const workerOf = (user, id) => user.stopped.find(({ pid }) => user.bindings(pid).Id === String(id)).pid;

const beam = await compile('crew', SOURCE);
const author = await User.with([beam]);
await author.breakAt('crew', 9, 'Id > 1');
// Once one has stopped the clock is held, and the others would sleep for ever.
await author.runToStop('crew:start(3).');
await author.session.releaseClock(true);
await author.until(() => author.stopped.length === 2);
await author.session.releaseClock(false);
await author.order(workerOf(author, 2), 'next');
await author.evaluate(workerOf(author, 2), 'Extra = Double + 1');
const fragment = await share(author, { process: workerOf(author, 2) });

describe('a link', () => {
  test('replays exactly: pids, random numbers, times, references and output', async () => {
    const { user, replay, focus } = await open(fragment);
    expect(replay).toBe('exact');
    expect(scene(user)).toEqual(scene(author));
    expect(user.transcript).toBe(author.transcript);
    expect(focus.process).toBe(workerOf(author, 2));
    expect(await share(user, focus)).toBe(fragment);
  });

  test('names processes by ancestry', () => {
    const orders = decodeLink(fragment).link.commands.filter(({ command }) => command.kind === 'order');
    expect(orders.map(({ command }) => [command.process, command.stop.line])).toEqual([['shell 1 command 1/2', 9]]);
  });

  test.each([700, 11_000])('repeats its commands, and says so, with slices of %i reductions', async (sliceLength) => {
    const { user, replay, problem, focus } = await open(fragment, { sliceLength });
    expect([replay, problem.title]).toEqual(['repeated', 'The link was not replayed exactly']);
    expect(user.bindings(focus.process)).toMatchObject({ Id: '2', Double: '4', Extra: '5' });
    expect(user.stopped.map(({ place }) => place.line).sort()).toEqual([10, 9]);
  });

  test('whose run goes another way says how far it came, and yields its files and breakpoints', async () => {
    const { link } = decodeLink(fragment);
    const commands = link.commands.map(({ time, command }) => ({
      time,
      command: command.kind === 'input' ? { ...command, text: 'crew:start(1).' } : command,
    }));
    const { user, replay, problem } = await open(encodeLink({ ...link, commands }));
    expect(replay).toBe('partial');
    expect(problem.detail).toContain('After 5 of its 7 commands');
    expect(user.session.setup()).toEqual({ ...author.session.setup(), isUntrusted: true });
  });

  test('whose replay never ends can be stopped, and yields its files', async () => {
    const user = await User.with([beam]);
    await user.session.sendToShell(1, 'crew:count(0).');
    const { link } = decodeLink(await share(user));
    await user.session.interrupt(1);
    link.journal.at(-1).slices = 2 ** 50;
    const opening = user.session.openLink(encodeLink(link));
    await user.until(() => user.state.node.kind === 'replaying' && user.state.modules.length === 1);
    await user.session.start();
    expect((await opening).kind).toBe('refused');
    expect(user.state.modules.map(({ name }) => name)).toEqual(['crew']);
  });

  test('replays a busy node whose clock had to keep pace', async () => {
    const user = await User.with([beam]);
    await user.session.sendToShell(
      1,
      'Busy = spawn(crew, count, [0]), timer:sleep(3000), exit(Busy, kill), erlang:monotonic_time().',
    );
    user.host.skip(3000);
    await user.prompt();
    const opened = await open(await share(user));
    expect([opened.replay, opened.user.transcript]).toEqual(['exact', user.transcript]);
  });

  test('grows by little with each step, and not at all with waiting', async () => {
    const user = await User.with([beam]);
    await user.breakAt('crew', 12);
    const pid = await user.runToStop('crew:count(0).');
    const before = await share(user);
    user.host.skip(60_000);
    expect(await share(user)).toBe(before);
    for (let step = 0; step < 20; step++) await user.order(pid, 'step');
    expect((await share(user)).length - before.length).toBeLessThan(600);
  });

  test('of version 1 still opens', async () => {
    const { user, replay, focus } = await open(readFileSync(new URL('links/v1.txt', import.meta.url), 'utf8'));
    expect(replay).not.toBe('partial');
    expect(user.bindings(focus.process)).toMatchObject({ Id: '2', Double: '4', Extra: '5' });
  });

  test('of version 1 still opens with a second node, a delay and a cut', async () => {
    const { user, replay, focus } = await open(readFileSync(new URL('links/v1-cluster.txt', import.meta.url), 'utf8'));
    expect(replay).not.toBe('partial');
    expect(user.state.cluster.routes).toMatchObject([{ status: 'cut' }]);
    expect(user.bindings(focus.process)).toEqual({ Main: 'main@localhost', Next: '2' });
  });

  test('of version 1 still opens as a session file, with a note, breakpoints of all kinds and a changed past', async () => {
    const { user, replay, note } = await open(readFileSync(new URL('links/v1.beamscope', import.meta.url), 'utf8'));
    expect([replay === 'partial', note]).toEqual([false, 'Extra was added']);
    await user.session.returnToPresent();
    expect(user.state.breakpoints).toMatchObject([
      { line: 7, log: 'worker {Id}' },
      { line: 10, condition: 'Id =:= 1' },
    ]);
    expect([user.state.catchpoints[0].pattern, user.state.options.watches]).toEqual(['badarith', ['Id + 1']]);
    expect(user.transcript).toContain('worker 1');
    expect(user.bindings(user.stopped[0].pid)).toMatchObject({ Id: '1', Double: '2', Extra: '7' });
  });
});

describe('the clock', () => {
  async function stopBesideTimer() {
    const user = await User.with([beam]);
    await user.breakAt('crew', 12);
    const pid = await user.runToStop('spawn(crew, count, [0]), receive after 5000 -> rang end.');
    expect(user.state.clock).toBe('held');
    user.host.skip(60_000);
    return { user, pid };
  }

  test('is held at a break, and held time is never made up', async () => {
    const { user, pid } = await stopBesideTimer();
    await user.session.kill(pid);
    await user.until(() => user.state.clock === 'running');
    await user.host.sleep(20);
    expect(user.output.at(-1).kind).toBe('input');
    user.host.skip(5000);
    await user.until(() => user.transcript.endsWith('rang\n'));
  });

  test('runs at a break when the user lets it', async () => {
    const { user } = await stopBesideTimer();
    await user.session.releaseClock(true);
    user.host.skip(5000);
    await user.until(() => user.transcript.endsWith('rang\n'));
    expect(user.stopped).toHaveLength(1);
  });
});
