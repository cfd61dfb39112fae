// The package, as a user has it: installed by npm in a folder outside the checkout.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { inProject, projectRoot } from '../../scripts/support/places.ts';
import { App, fixture } from './app.ts';
import { serveFiles } from './file-server.ts';

const manual = readFileSync(inProject('docs/embedding.md'), 'utf8');
const examples = (language) =>
  [...manual.matchAll(/^```(\w+)\n(.*?)^```/gms)].filter((match) => match[1] === language).map((match) => match[2]);

let folder;
const inFolder = (...names) => join(folder, ...names);
const run = (program, commandArguments, cwd = folder) =>
  execFileSync(program, commandArguments, { cwd, encoding: 'utf8' });
const command = () => inFolder('node_modules/.bin/beamscope');

test.beforeAll(() => {
  const { INSTALL_FROM } = process.env;
  test.setTimeout(INSTALL_FROM ? 1_200_000 : 240_000);
  folder = mkdtempSync(join(tmpdir(), 'beamscope package é '));
  writeFileSync(inFolder('package.json'), '{ "type": "module" }');
  const pack = ['pack', '--ignore-scripts', '--loglevel=error', '--pack-destination', folder];
  const source = INSTALL_FROM ?? `./${run('npm', pack, projectRoot).trim().split('\n').at(-1)}`;
  // The tarball is large, and would stay in the user's cache.
  const cache = INSTALL_FROM ? [] : ['--cache', inFolder('cache')];
  run('npm', ['install', '--loglevel=error', '--no-audit', '--no-fund', '--no-update-notifier', ...cache, source]);

  const tally = fixture('tally.erl').toString();
  mkdirSync(inFolder('next'));
  writeFileSync(inFolder('next/tally.erl'), tally.replace('{done,', '{rebuilt,'));
  writeFileSync(inFolder('store.erl'), examples('erlang')[0]);
  const program = `{ok, _} = compile:file(store), {ok, _} = compile:file("next/tally", [debug_info, {outdir, "next"}]), halt().`;
  run(command(), ['erl', '-noshell', '-eval', program]);
});

test.afterAll(() => rmSync(folder, { recursive: true }));

test('the command debugs the modules of a folder, and loads one that is rebuilt', async ({ page }) => {
  mkdirSync(inFolder('ebin'));
  writeFileSync(inFolder('ebin/tally.beam'), fixture('tally.beam'));
  const server = spawn(command(), ['--no-open', '--port', '0', 'ebin'], { cwd: folder });
  try {
    await page.goto(/http\S+/.exec(await once(server.stdout, 'data'))[0]);
    const app = new App(page);
    await expect(app.module('tally')).toContainText('{done,');
    await app.addBreakpoint('tally', 15);
    await app.run('tally:run([3]).');
    await app.expectStop('tally', 15);
    await expect(app.binding('N')).toHaveText('N 3');
    await app.order('Continue');
    await expect(app.output).toContainText('{done,9}');

    rmSync(inFolder('ebin'), { recursive: true });
    mkdirSync(inFolder('ebin'));
    writeFileSync(inFolder('ebin/tally.beam'), readFileSync(inFolder('next/tally.beam')));
    await expect(page.getByRole('status').filter({ hasText: 'Loaded the new tally' })).toBeVisible();
    await app.run('tally:run([4]).');
    await expect(app.binding('N').last()).toHaveText('N 4');
    await expect(app.attach).toContainText('{rebuilt,');
    await app.order('Continue');
    await expect(app.output).toContainText('{rebuilt,16}');
    await expect(app.alert).toHaveCount(0);
  } finally {
    server.kill();
  }
});

test('it has the licences of what it holds', () => {
  const licenses = (path) => readFileSync(inFolder('node_modules/beamscope/dist', path), 'utf8');
  expect(licenses('licenses.txt')).toMatch(/^monaco-editor .*Permission is hereby granted/ms);
  expect(licenses('licenses.txt')).toMatch(/^sirv \d/m);
  expect(licenses('otp/licenses.txt')).toMatch(/Ericsson.*Elixir.*TERMS AND CONDITIONS.*Zstandard/s);
});

test("the manual's examples print what their comments say", () => {
  expect(examples('js')).toHaveLength(4);
  for (const example of examples('js')) {
    writeFileSync(inFolder('example.js'), example);
    const expected = [...example.matchAll(/console\.log.*; \/\/ (.*)/g)].map(([, line]) => `${line}\n`).join('');
    const env = { ...process.env, FORCE_COLOR: '0' };
    expect(execFileSync('node', ['example.js'], { cwd: folder, env, encoding: 'utf8', timeout: 60_000 })).toBe(
      expected,
    );
  }
});

test("the manual's page runs a node", async ({ page }) => {
  writeFileSync(inFolder('index.html'), examples('html')[0]);
  const server = await serveFiles('/theirs/', (name) => readFileSync(inFolder(name)));
  try {
    await page.goto(server.address);
    await expect(page.locator('output')).toHaveText('200, 32 bytes');
  } finally {
    server.stop();
  }
});

test('its types stand by themselves', () => {
  writeFileSync(
    inFolder('typed.ts'),
    `import { atom, ErlangError, type Nif, startNode, Tuple, type Value } from 'beamscope';
     const first: Nif = async ([value], { signal }) => (value instanceof Tuple ? value.elements[0] : signal.aborted);
     const node = await startNode({ nifs: { pairs: { 'first/1': first } } });
     export const reason: Value = new ErlangError('exit', atom('normal')).reason;
     // @ts-expect-error
     await node.call('lists', 'sum', [{}]);`,
  );
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'typed.ts'];
  expect(run(inProject('node_modules/.bin/tsc'), flags)).toBe('');
});

test('it can be installed globally from a git URL', () => {
  test.skip(process.env.INSTALL_FROM === undefined, 'pnpm test:git-install runs this');
  test.setTimeout(1_200_000);
  run('npm', ['install', '--global', '--loglevel=error', '--prefix', inFolder('global'), process.env.INSTALL_FROM]);
  expect(run(inFolder('global/bin/beamscope'), ['erl', '-noshell', '-eval', 'io:write(6 * 7), halt().'])).toBe('42');
});
