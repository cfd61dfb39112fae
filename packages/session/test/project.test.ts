import { readChunks, writeChunks } from '@beamscope/beam';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { compile, textFile, User } from './support.ts';

const HEADER = `-record(item, {price}).
-define(VAT, 2).

taxed(Price) ->
    Price * ?VAT.
`;
const SHOP = `-module(shop).
-export([total/1, motto/0]).
-include_lib("shop/include/shop.hrl").

total(Prices) ->
    Items = [#item{price = Price} || Price <- Prices],
    Sum = sums:of_list([Price || #item{price = Price} <- Items]),
    taxed(Sum) + ?FEE.

motto() -> file:read_file(filename:join(code:priv_dir(shop), "motto.txt")).

-ifdef(TEST).
-include_lib("eunit/include/eunit.hrl").
empty_test() -> ?assertEqual(1, total([])).
-endif.
`;
const SUMS = '-module(sums).\n-export([of_list/1]).\nof_list(List) ->\n    lists:sum(List).\n';
const OWN = {
  'rebar.config': "{erl_opts, [{d, 'FEE', 1}]}.",
  'include/shop.hrl': HEADER,
  'src/shop.erl': SHOP,
  'src/shop.app.src': '{application, shop, [{vsn, "1"}, {applications, [kernel]}]}.',
  'priv/motto.txt': 'Buy',
  'test/shop_tests.erl':
    '-module(shop_tests).\n-include_lib("eunit/include/eunit.hrl").\none_test() -> 3 = shop:total([1]).\n',
};
const inFolder = (folder, files) => Object.entries(files).map(([name, text]) => textFile(`${folder}/${name}`, text));

const sums = await compile('sums', SUMS);
const user = await User.with([]);
const names = () => user.state.modules.map(({ name }) => name);
const places = () =>
  user.state.breakpoints.map(
    ({ module, line, included }) => `${module}:${included ? `header:${included.line}` : line}`,
  );

const unbuilt = await user.session.openFiles([...inFolder('shop-main', OWN), sums]);
const shop = (await user.session.exportBeam('shop')).value;

test('a project that was never built is compiled, with the options of its rebar.config', async () => {
  expect(unbuilt).toMatchObject({ modules: ['sums', 'shop'], problems: [] });
  expect(await user.run('{application:start(shop), shop:total([1, 2])}.')).toBe('{ok,7}');
});

describe('a project that rebar3 has built', () => {
  test('opens from a .zip with its own modules debugged, and its dependencies compiled', async () => {
    await user.session.start({ files: [], breakpoints: [] });
    const built = '_build/default/lib';
    const files = [
      ...inFolder('shop-main', { ...OWN, [`${built}/shop/src/shop.erl`]: SHOP, [`${built}/sums/src/sums.erl`]: SUMS }),
      { name: `shop-main/${built}/shop/ebin/shop.beam`, bytes: shop.bytes },
      { name: `shop-main/${built}/sums/ebin/sums.beam`, bytes: sums.bytes },
      { name: 'shop-main/_build/test/lib/sums/ebin/sums.beam', bytes: Uint8Array.of(1) },
    ];
    const bytes = zipSync(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])));
    expect(await user.session.openFiles([{ name: 'shop.zip', bytes }])).toMatchObject({
      modules: ['shop'],
      problems: [],
    });
    expect(user.state.modules).toMatchObject([
      { name: 'shop', debugged: true, file: 'shop-main/src/shop.erl', hasTests: true },
    ]);
    expect(await user.run('{shop:total([1]), shop:motto(), int:interpreted()}.')).toBe('{3,{ok,<<"Buy">>},[shop]}');
    const groups = await user.session.catalogue();
    expect(groups.slice(0, 2)).toMatchObject([
      { name: 'shop', kind: 'own' },
      { name: 'sums', kind: 'dependency' },
    ]);
    const erlang = groups.flatMap(({ modules }) => modules).find(({ name }) => name === 'erlang');
    expect(erlang.whyNotDebuggable.title).toBe('erlang is part of the runtime');
  });

  test("a dependency or one of OTP's modules is debugged on request, with its real source, also after a restart", async () => {
    await user.run('Before = queue:from_list([1]), Fun = erl_eval:partial_eval({integer, 1, 1}), F = fun(X) -> X end.');
    const problems = await user.session.debugModules(['sums', 'queue', 'erl_eval', 'erlang', 'nothing']);
    expect(problems.map(({ title }) => title)).toEqual(['erlang is part of the runtime', 'There is no module nothing']);
    await user.session.stopDebugging(['erl_eval', 'shop']);
    // It was no upgrade, so the shell's funs are still good.
    expect(await user.run('{F(1), erlang:check_old_code(erl_eval)}.')).toBe('{1,false}');
    expect((await user.session.source('queue')).value.file).toMatchObject({
      isEditable: false,
      text: expect.stringContaining('%CopyrightBegin%'),
    });

    const { fragment } = (await user.session.share({})).value;
    expect((await user.session.openLink(fragment)).value.replay).toBe('exact');
    await user.session.start();
    expect(user.state.modules.map(({ name, debugged }) => [name, debugged])).toEqual([
      ['queue', true],
      ['shop', false],
      ['sums', true],
    ]);
    await user.session.stopDebugging(['queue', 'sums']);
    await user.session.debugModules(['shop']);
    expect(names()).toEqual(['shop']);
  });

  test('a process stops in an included file, which shows its own text', async () => {
    const { includedFiles } = (await user.session.source('shop')).value;
    const { file, lineBase, executableLines } = (await user.session.source('shop', { includedFile: includedFiles[0] }))
      .value;
    expect([file.text, executableLines]).toEqual([HEADER, [5]]);
    await user.breakAt('shop', lineBase + 4);
    expect(places()).toEqual(['shop:header:5']);
    const pid = await user.runToStop('shop:total([4]).');
    expect(user.session.inspect(pid).frame).toMatchObject({ includedFile: 'shop.hrl', line: 5 });
    await user.session.continueAll();
  });

  test('a failed compile marks its errors and leaves the module, and the draft outlives a restart', async () => {
    const draft = SHOP.replace('taxed(Sum)', 'taxed(Summ)');
    user.session.editFile('shop-main/src/shop.erl', draft);
    expect((await user.session.compileFile('shop-main/src/shop.erl')).hasFailed).toBe(true);
    expect(user.state.diagnostics).toContainEqual({
      file: 'shop-main/src/shop.erl',
      line: 8,
      column: 11,
      severity: 'error',
      message: expect.stringContaining("'Summ' is unbound"),
    });
    expect((await user.session.source('shop')).value.file.text).toBe(SHOP);
    await user.session.start();
    await user.session.openLink((await user.session.share({})).value.fragment);
    expect(user.session.fileText('shop-main/src/shop.erl')).toEqual({ saved: SHOP, draft });
  });

  test('a compile loads the new version, breakpoints follow their lines, and a stopped process keeps its own text', async () => {
    await user.breakAt('shop', 7, 'Items =/= []');
    const pid = await user.runToStop('shop:total([1]).');
    user.session.editFile(
      'shop-main/src/shop.erl',
      SHOP.replace('total(Prices) ->\n', '%% Sums.\ntotal(Prices) ->\n    Unused = 1,\n'),
    );
    user.session.editFile('shop-main/include/shop.hrl', `%% Taxes.\n${HEADER.replace('VAT, 2', 'VAT, 10')}`);
    expect(await user.session.compileFile('shop-main/src/shop.erl')).toEqual({
      modules: ['shop'],
      hasFailed: false,
      problems: [],
    });
    expect(user.state.diagnostics).toMatchObject([{ severity: 'warning', line: 7 }]);
    expect(user.state.files.filter(({ edited }) => edited)).toEqual([]);
    expect(places()).toEqual(['shop:9', 'shop:header:6']);
    expect(user.state.breakpoints[0].condition).toBe('Items =/= []');
    expect(user.session.inspect(pid).frame.isOld).toBe(true);
    expect((await user.session.source('shop', { isOld: true })).value.file.text).toBe(SHOP);
    await user.session.changeAllBreakpoints('delete');
    await user.session.continueAll();
    await user.prompt();
    expect(await user.run('shop:total([1]).')).toBe('11');
  });

  test('its EUnit tests are compiled when they are first asked for', async () => {
    expect((await user.session.prepareTests('shop')).modules).toEqual(['shop', 'shop_tests']);
    const report = await user.run('eunit:test(shop).');
    expect(report).toMatch(/one_test.*\*failed\*.*badmatch,11.*Failed: 1\..*Passed: 1\./s);
  });

  test.each([
    ['preprocessed', /Price \* 10/, 0],
    ['preprocessed', /taxed\(Sum\) \+ 1/, 10],
    ['expanded', /\{item, Price\}/, 8],
    ['core', /'of_list'/, 9],
    ['assembly', /extfunc,sums,of_list/, 9],
    ['disassembly', /call_ext 1, sums:of_list\/1/, 9],
    ['exports', /^total\/1/, 6],
    ['literals', /^"motto.txt"/, 0],
    ['chunks', /^Dbgi +\d+ bytes/, 0],
  ])('inside a module, %s has %s, from line %i', async (view, pattern, line) => {
    const { text, sourceLines } = (await user.session.inside('shop', view)).value;
    expect(sourceLines[text.split('\n').findIndex((row) => pattern.test(row))]).toBe(line);
  });
});

test('a new file is a draft until it compiles', async () => {
  expect(['../x.erl', 'notes.txt', 'shop.erl'].map((name) => user.session.createFile(name).kind)).toEqual(
    Array(3).fill('refused'),
  );
  expect(user.session.createFile('shop-main/src/my till.erl').value).toBe('shop-main/src/my till.erl');
  expect((await user.session.compileFile('shop-main/src/my till.erl')).modules).toEqual(['my till']);
  expect(await user.run("'my till':hello().")).toBe('world');
});

test('a module without debug information is debugged once its source is compiled', async () => {
  const chunks = readChunks(sums.bytes);
  chunks.delete('Dbgi');
  await user.session.start({
    files: [{ name: 'sums.beam', bytes: writeChunks(chunks) }, textFile('sums.erl', SUMS)],
    breakpoints: [],
  });
  expect(user.state.modules).toMatchObject([
    { debugged: false, file: 'sums.erl', whyNotDebuggable: { title: 'sums.beam has no debug information' } },
  ]);
  await user.session.compileFile('sums.erl');
  expect(user.state.modules).toMatchObject([{ debugged: true }]);
});

test('a parse transform that never ends can be cancelled, and holds up no condition', async () => {
  const transform = '-module(stuck).\n-export([parse_transform/2]).\nparse_transform(F, O) -> parse_transform(F, O).\n';
  await user.session.openFiles([textFile('stuck.erl', transform)]);
  const opening = user.session.openFiles([
    textFile('victim.erl', '-module(victim).\n-compile({parse_transform, stuck}).\n'),
  ]);
  await user.until(() => user.state.progress?.task === 'Compiling victim.erl');
  await user.session.expectExpression();
  user.session.cancelCompiling();
  expect((await opening).problems[0].detail).toContain('it was cancelled');
  expect((await user.session.compileFile('sums.erl')).modules).toEqual(['sums']);
});

test('500 modules open with progress, and a restart brings them back', async () => {
  const { bytes } = await compile('m000', '-module(m000).\n-export([name/0]).\nname() -> ?MODULE.\n');
  const files = Array.from({ length: 500 }, (_, index) => {
    const name = `m${String(index).padStart(3, '0')}`;
    const renamed = Buffer.from(Buffer.from(bytes).toString('latin1').replaceAll('m000', name), 'latin1');
    return { name: `many/ebin/${name}.beam`, bytes: new Uint8Array(renamed) };
  });
  await user.session.start({ files: [], breakpoints: [] });
  const tasks = new Set();
  // Each look at the clock finds that time has passed, so progress is published as on a slow machine.
  const { now } = user.host;
  user.host.now = () => {
    user.host.skip(1);
    tasks.add(user.state.progress?.task);
    return now();
  };
  expect((await user.session.openFiles(files)).modules).toHaveLength(500);
  user.host.now = now;
  expect([...tasks].join()).toMatch(/Checking files|Reading modules/);
  expect(user.state.progress).toBeUndefined();
  await user.session.start();
  expect(await user.run('{m499:name(), length(int:interpreted())}.')).toBe('{m499,500}');
});
