import { readChunks, writeChunks } from '@beamscope/beam';
import { DamagedPackError, History, Packs, VirtualDisk } from '@beamscope/vm';
import { expect, test } from 'vitest';
import { cutIntoPacks } from '../otp/cut.ts';

const RELEASE = { number: 27, suite: 'trixie', bootModules: new Set(['lists']) };
const text = (string) => new TextEncoder().encode(string);
const beam = (name) =>
  writeChunks(
    new Map([
      ['Code', text(name)],
      ['Dbgi', text(`forms of ${name}`)],
      ['Line', text('lines')],
    ]),
  );

const FILES = new Map([
  ['bin/start.boot', text('boot script')],
  ['lib/stdlib-6.2/ebin/lists.beam', beam('lists')],
  ['lib/stdlib-6.2/ebin/zip.beam', beam('zip')],
  ['lib/stdlib-6.2/src/zip.erl', text('-module(zip).')],
  ['lib/mnesia-4.23/ebin/mnesia.beam', beam('mnesia')],
]);
const LISTS = '/otp/lib/stdlib-6.2/ebin/lists.beam';

function mounted() {
  const cut = cutIntoPacks(RELEASE, '27.3', FILES);
  const packs = new Packs(cut.packs.get(cut.bootPack));
  const disk = new VirtualDisk(new History(), { startedAt: 0, now: () => 0 }, '/');
  packs.mountOn(disk);
  const supplyWanted = () => {
    for (const name of packs.wanted) packs.supply(name, cut.packs.get(name));
  };
  return { cut, packs, disk, supplyWanted };
}

const groupsOf = (names) => names.map((name) => /^27\/(.*)-[0-9a-f]+\.pack$/.exec(name)[1]);

test('the boot pack lists every file with its full size, and loads the boot modules', () => {
  const { packs, disk } = mounted();
  for (const [path, bytes] of FILES) expect(disk.info(`/otp/${path}`, true).size).toBe(bytes.length);
  expect(disk.listDirectory('/otp/lib')).toEqual(['mnesia-4.23', 'stdlib-6.2']);
  expect([...readChunks(disk.readFile(LISTS, 'loading')).keys()]).toEqual(['Code', 'Line']);
  expect(packs.wanted).toEqual([]);
});

test.each([
  ['lib/stdlib-6.2/ebin/zip.beam', 'loading', ['stdlib']],
  ['lib/stdlib-6.2/ebin/lists.beam', 'contents', ['stdlib-debug']],
  ['lib/mnesia-4.23/ebin/mnesia.beam', 'contents', ['mnesia', 'mnesia-debug']],
  ['lib/stdlib-6.2/src/zip.erl', 'contents', ['stdlib-sources']],
])('reading %s for its %s waits for %j', (path, purpose, groups) => {
  const { packs, disk, supplyWanted } = mounted();
  expect(disk.readFile(`/otp/${path}`, purpose)).toBe('pending');
  expect(groupsOf(packs.wanted)).toEqual(groups);
  supplyWanted();
  expect(disk.readFile(`/otp/${path}`, purpose)).toBeInstanceOf(Uint8Array);
  expect(packs.wanted).toEqual([]);
});

test('a program sees all the chunks, and the loader the same bytes whatever has arrived', () => {
  const { disk, supplyWanted } = mounted();
  const loaded = disk.readFile(LISTS, 'loading');
  disk.readFile(LISTS);
  supplyWanted();
  expect(readChunks(disk.readFile(LISTS))).toEqual(readChunks(beam('lists')));
  expect(disk.readFile(LISTS, 'loading')).toEqual(loaded);
});

test('a damaged pack is refused by name, and stays wanted', () => {
  const { cut, packs, disk } = mounted();
  disk.readFile(LISTS);
  const [name] = packs.wanted;
  expect(() => packs.supply(name, cut.packs.get(name).subarray(0, 20))).toThrow(name);
  expect(() => packs.supply(name, text('<!doctype html>'))).toThrow(DamagedPackError);
  expect(packs.wanted).toEqual([name]);
  expect(() => new Packs(text('<!doctype html>'))).toThrow(DamagedPackError);
});

test('a change renames only its own pack and the boot pack', () => {
  const before = cutIntoPacks(RELEASE, '27.3', FILES).packs;
  const after = cutIntoPacks(
    RELEASE,
    '27.3',
    new Map(FILES).set('lib/stdlib-6.2/src/zip.erl', text('-module(piz).')),
  ).packs;
  expect(groupsOf([...after.keys()].filter((name) => !before.has(name)))).toEqual(['stdlib-sources', 'boot']);
});
