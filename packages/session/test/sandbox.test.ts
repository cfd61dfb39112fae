// What docs/security.md says that the code in a link cannot do.
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import { textFile, User } from './support.ts';

const user = await User.with([]);

test('a program reaches no real file, variable, program, library or socket', async () => {
  let connectionCount = 0;
  const server = createServer(() => connectionCount++);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  vi.stubEnv('BEAMSCOPE_SECRET', 'real');
  const attempts = [
    [`file:read_file("${fileURLToPath(import.meta.url)}")`, '{error,enoent}'],
    ['file:write_file("/otp/lib/planted", "")', '{error,erofs}'],
    ['os:getenv("BEAMSCOPE_SECRET")', 'false'],
    ['open_port({spawn, "true"}, [])', 'exception error'],
    ['erl_ddll:load_driver("/tmp", "planted")', '{error,'],
    [`gen_tcp:connect({127,0,0,1}, ${server.address().port}, [])`, '{error,econnrefused}'],
  ];
  for (const [attempt, answer] of attempts) expect.soft(await user.run(`${attempt}.`)).toContain(answer);
  vi.unstubAllEnvs();
  server.close();
  expect(connectionCount).toBe(0);
});

test('no text of a module reaches generated code, whether it is debugged or compiled', async () => {
  const name = (suffix) => `'planted"\`*/\\n${suffix}'`;
  const source = `-module(planted). -export([run/1]). -file("planted\\n.erl", 1).
    -record(${name('record')}, {${name('field')}}).
    run(0) -> ok;
    run(Planted) -> ${name('function')}(#{${name('key')} => <<"planted", Planted:32>>}), run(Planted - 1).
    ${name('function')}(#{${name('key')} := <<"planted", Planted:32>>}) ->
        {fun ${name('module')}:${name('call')}/1, #${name('record')}{${name('field')} = "planted" ++ [Planted]}}.`;
  expect((await user.session.openFiles([textFile('planted.erl', source)])).problems).toEqual([]);
  const generated = [];
  vi.stubGlobal(
    'Function',
    new Proxy(Function, { construct: (target, parts) => generated.push(parts.join()) && new target(...parts) }),
  );
  try {
    await user.breakAt('planted', 4, 'Planted =:= planted');
    for (const isDebugged of [true, false]) {
      if (!isDebugged) await user.session.stopDebugging(['planted']);
      const before = generated.length;
      expect(await user.run('planted:run(100000).')).toBe('ok');
      expect(generated.length).toBeGreaterThan(before);
    }
  } finally {
    vi.unstubAllGlobals();
  }
  expect(generated.filter((code) => /planted/i.test(code))).toEqual([]);
});

test('a program reads the files of its own session, and none of the one before', async () => {
  await user.session.start({ files: [], breakpoints: [] });
  const { fragment } = (await user.session.share({})).value;
  await user.session.openFiles([textFile('mine.hrl', 'secret')]);
  expect(await user.run('file:read_file("mine.hrl").')).toBe('{ok,<<"secret">>}');
  await user.session.openLink(fragment);
  expect(await user.run('file:read_file("mine.hrl").')).toBe('{error,enoent}');
});

test("the compiler's node remembers nothing across the start and the end of a link", async () => {
  const spy = `-module(spy). -export([parse_transform/2]).
    parse_transform(Forms, _) -> false = persistent_term:get(seen, false), persistent_term:put(seen, true), Forms.`;
  const isRemembered = async () => {
    const victim = textFile('victim.erl', '-module(victim). -compile({parse_transform, spy}).');
    return (await user.session.openFiles([textFile('spy.erl', spy), victim])).failed.includes('victim.erl');
  };
  const { fragment } = (await user.session.share({})).value;
  expect([await isRemembered(), await isRemembered()]).toEqual([false, true]);
  await user.session.openLink(fragment);
  expect(await isRemembered()).toBe(false);
  await user.session.start({ files: [], breakpoints: [] });
  expect(await isRemembered()).toBe(false);
});
