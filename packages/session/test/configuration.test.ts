import { expect, test } from 'vitest';
import { User } from './support.ts';

const APPLICATION = '{application, shop, [{vsn, "1"}, {env, [{port, 1}, {name, "none"}, {kept, true}]}]}.';
const ENVIRONMENT = 'application:start(shop), lists:sort(application:get_all_env(shop)).';
const user = await User.with([]);

async function openAfresh(files) {
  await user.session.start({ files: [], breakpoints: [] });
  const given = Object.entries(files).map(([name, contents]) => ({
    name,
    bytes: new Uint8Array(Buffer.from(contents)),
  }));
  return (await user.session.openFiles(given)).problems.map(({ title, detail }) => `${title}. ${detail}`);
}

test("a sys.config overrides an application's defaults, also after an edit, a restart and a link", async () => {
  const config = Buffer.from('\ufeff%% Ports\r\n[{shop, [{port, 80}, {name, "café"}]}].', 'utf16le');
  expect(await openAfresh({ 'SHOP (1).APP': APPLICATION, 'SYS (2).CONFIG': config })).toEqual([]);
  expect(await user.run(ENVIRONMENT)).toBe('[{kept,true},{name,"café"},{port,80}]');

  user.session.editFile('sys.config', '[{shop, [{port, 81}]}].');
  expect(await user.session.compileFile('sys.config')).toMatchObject({ hasFailed: false, problems: [] });
  expect(await user.run('application:get_env(shop, port).')).toBe('{ok,81}');
  const { fragment } = (await user.session.share({})).value;
  await user.session.start();
  expect(await user.run(ENVIRONMENT)).toBe('[{kept,true},{name,"none"},{port,81}]');
  expect((await user.session.openLink(fragment)).value.replay).toBe('exact');
  expect(await user.run(ENVIRONMENT)).toBe('[{kept,true},{name,"café"},{port,81}]');
});

test("in a project it takes in the files that it names, sets the logger, and is not a dependency's", async () => {
  const problems = await openAfresh({
    'shop/config/sys.config': '[{shop, [{port, 80}]}, "config/local", {kernel, [{logger_level, debug}]}].',
    'shop/config/local.config': '[{shop, [{port, 8080}]}].',
    'shop/test/sys.config': '[{shop, [{port, 0}]}].',
    'shop/deps/other/sys.config': '[{shop, [{port, 0}]}].',
  });
  expect(problems).toEqual([]);
  expect(await user.run('timer:sleep(100), logger:debug("heard"), timer:sleep(100).')).toMatch(/DEBUG REPORT.*\nheard/);
  expect(await user.run('application:get_env(shop, port).')).toBe('{ok,8080}');
});

test.each([
  [{ 'sys.config': '[{shop,\n [{port 80}]}].' }, 'sys.config:2: syntax error before: 80'],
  [{ 'sys.config': '[{shop, []}]' }, 'without its full stop'],
  [{ 'sys.config': '{shop, []}.' }, 'must hold one list'],
  [{ 'sys.config': '[{shop, [port]}].' }, 'port, for shop, is not {Key, Value}'],
  [{ 'sys.config': '["secrets"].' }, 'secrets.config: no such file'],
  [{ 'p/a/sys.config': '[].', 'p/b/sys.config': '[].' }, 'Both p/a/sys.config and p/b/sys.config'],
])('%j is explained', async (files, cause) => {
  expect(await openAfresh(files)).toEqual([expect.stringContaining(cause)]);
});
