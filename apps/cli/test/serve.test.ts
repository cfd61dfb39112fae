import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Listing } from '../src/serve/listing.ts';
import { findOpenedFiles } from '../src/serve/opened-files.ts';
import { parseOptions } from '../src/serve/options.ts';
import { listen, pageServer } from '../src/serve/server.ts';

const folder = mkdtempSync(join(tmpdir(), 'beamscope-test-'));
const FILES = [
  'page/index.html',
  'page/otp/boot.pack',
  'private.erl',
  'app/ebin/fact.beam',
  'app/src/é #1.erl',
  'app/notes.txt',
  'app/.git/x.erl',
  'empty/a.txt',
];
for (const file of FILES) {
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  writeFileSync(join(folder, file), file);
}
symlinkSync(join(folder, 'private.erl'), join(folder, 'app/link.erl'));

const server = pageServer(join(folder, 'page'), new Listing([join(folder, 'app'), join(folder, 'app/ebin/fact.beam')]));
let address = '';

beforeAll(async () => {
  address = await listen(server, 0);
});

afterAll(() => {
  server.close();
  rmSync(folder, { recursive: true });
});

// Not fetch, which would tidy the path and choose the Host.
const get = (path, options = {}) =>
  new Promise((resolve, reject) => {
    request(address, { path, agent: false, ...options }, async (response) =>
      resolve([response.statusCode, await text(response)]),
    )
      .on('error', reject)
      .end();
  });

test('serves the page on loopback', async () => {
  expect(server.address().address).toBe('127.0.0.1');
  expect(await get('/?opened')).toEqual([200, 'page/index.html']);
  expect(await get('/otp/boot.pack', { headers: { Host: 'localhost:1' } })).toEqual([200, 'page/otp/boot.pack']);
});

test('lists and serves the Erlang files of a folder, each once', async () => {
  const { files } = JSON.parse((await get('/opened/index.json'))[1]);
  expect(files.map(({ name }) => name)).toEqual(['fact.beam', 'app/src/é #1.erl']);
  expect(await get(`/${files[1].url}`)).toEqual([200, 'app/src/é #1.erl']);
});

test('follows a folder through a clean build, and sees only what differs', () => {
  const ebin = join(folder, 'rebuilt');
  const build = (files) => {
    mkdirSync(ebin);
    for (const [name, contents] of Object.entries(files)) writeFileSync(join(ebin, name), contents);
  };
  build({ 'a.beam': 'same', 'b.beam': 'old' });
  const listing = new Listing([ebin]);
  const [a, b] = listing.files;
  rmSync(ebin, { recursive: true });
  listing.refresh();
  expect(listing.files).toEqual([a, b]);
  build({ 'a.beam': 'same', 'b.beam': 'new', 'c.beam': '' });
  return vi.waitFor(() => {
    listing.refresh();
    expect(listing.files).toEqual([
      a,
      { ...b, revision: expect.not.stringMatching(b.revision) },
      expect.objectContaining({ name: 'rebuilt/c.beam' }),
    ]);
  }, 10_000);
});

test.each([
  '/../private.erl',
  '/%2e%2e/private.erl',
  '/..%2fprivate.erl',
  '/opened/2',
  '/opened/0/../../private.erl',
  '/%',
  '/%00',
])('has nothing at %s', async (path) => {
  expect((await get(path))[0]).toBe(404);
});

test('refuses other hosts and methods', async () => {
  expect((await get('/opened/0', { headers: { Host: 'localhost.example' } }))[0]).toBe(403);
  expect((await get('/', { method: 'POST' }))[0]).toBe(405);
});

test('says so when its port is taken', async () => {
  await expect(listen(pageServer(folder, new Listing([])), server.address().port)).rejects.toThrow(
    'another program is using it',
  );
});

test('names a path that gives it nothing to open', () => {
  expect(() => findOpenedFiles([join(folder, 'absent.beam')])).toThrow(/absent\.beam: it does not exist/);
  expect(() => findOpenedFiles([join(folder, 'empty')])).toThrow(/no \.beam, .* files in .*empty/);
});

test('reads its options', () => {
  expect(parseOptions(['a.beam', '--port', '80', '--no-open', '--', '--odd'])).toMatchObject({
    port: 80,
    openBrowser: false,
    paths: ['a.beam', '--odd'],
  });
});

test.each([
  [['--port'], '--port takes a number'],
  [['--port', '70000'], 'not "70000"'],
  [['--prot', '1'], 'no option --prot'],
  [['--no-open=yes'], 'takes no value'],
])('refuses %j', (commandArguments, message) => {
  expect(() => parseOptions(commandArguments)).toThrow(message);
});
