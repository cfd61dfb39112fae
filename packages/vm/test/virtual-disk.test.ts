import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { nameFromBytes, nameToBytes } from '../src/files/file-names.ts';
import { VirtualDisk } from '../src/files/virtual-disk.ts';
import { History } from '../src/state/history.ts';

// What the disk does as a POSIX disk is compared with real OTP by the case file_sweep.

const READ_WRITE = {
  read: true,
  write: true,
  append: false,
  truncate: false,
  exclusive: false,
  sync: false,
  directory: false,
};

function newDisk() {
  const history = new History();
  const clock = { startedAt: 1_000_000_000_000, elapsed: 0, now: () => clock.elapsed };
  return { history, clock, disk: new VirtualDisk(history, clock, '/home/user') };
}

test('a file has the contents of each checkpoint again when that is restored', () => {
  const change = fc.record({ position: fc.nat(50_000), length: fc.nat(20_000), resizes: fc.boolean() });
  const property = fc.property(fc.array(change, { maxLength: 10 }), (changes) => {
    const { history, disk } = newDisk();
    const file = disk.open('/tmp/file', READ_WRITE);
    let model = Buffer.alloc(0);
    const past = changes.map(({ position, length, resizes }, step) => {
      const bytes = new Uint8Array(length).fill(step + 1);
      expect(resizes ? file.resize(position) : file.write(position, bytes)).toBeUndefined();
      model = Buffer.concat(
        [model, Buffer.alloc(70_000)],
        resizes ? position : Math.max(model.length, position + length),
      );
      if (!resizes) model.set(bytes, position);
      return { checkpoint: history.checkpoint(), contents: model };
    });
    for (const { checkpoint, contents } of [...past.toReversed(), ...past]) {
      history.restore(checkpoint);
      expect(contents.equals(disk.readFile('/tmp/file'))).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a restore undoes making, moving and deleting', () => {
  const { history, disk } = newDisk();
  disk.writeFile('/work/a/one', Uint8Array.of(1));
  disk.writeFile('/work/two', Uint8Array.of(2));
  const before = history.checkpoint();
  expect([disk.rename('/work/a', '/work/b'), disk.deleteFile('/work/two'), disk.makeDirectory('/work/c')]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(disk.listDirectory('/work')).toEqual(['b', 'c']);
  history.restore(before);
  expect(disk.listDirectory('/work')).toEqual(['a', 'two']);
  expect(disk.info('/work/two', true)).toMatchObject({ size: 1, links: 1 });
});

test('a checkpoint copies only the pages that were written', () => {
  const { history, disk } = newDisk();
  disk.writeFile('/tmp/large', new Uint8Array(4_000_000));
  const file = disk.open('/tmp/large', READ_WRITE);
  history.checkpoint();
  const save = vi.spyOn(history, 'save');
  file.write(2_000_000, Uint8Array.of(1));
  expect(save.mock.calls.flatMap(([piece]) => piece.bytes?.length ?? [])).toEqual([16_384]);
});

test('times come from the clock that it was given', () => {
  const { clock, disk } = newDisk();
  clock.elapsed = 5.9e9;
  disk.writeFile('/tmp/file', Uint8Array.of(1));
  expect(disk.info('/tmp/file', true)).toMatchObject({ modifiedAt: 1_000_000_005 });
});

test('the read-only layer refuses every change', () => {
  const { disk } = newDisk();
  disk.addPackedFile('/otp/lib/file', { size: 1, read: () => Uint8Array.of(7) });
  const outcomes = [
    disk.open('/otp/lib/file', READ_WRITE),
    disk.open('/otp/lib/new', READ_WRITE),
    disk.writeFile('/otp/new/file', Uint8Array.of(1)),
    disk.deleteFile('/otp/lib/file'),
    disk.rename('/otp', '/other'),
    disk.makeDirectory('/otp/new'),
    disk.setPermissions('/otp/lib/file', 0o777),
  ];
  expect(outcomes).toEqual(outcomes.map(() => 'erofs'));
  expect(disk.readFile('/otp/lib/file')).toEqual(Uint8Array.of(7));
});

test('permissions hold for its one user', () => {
  const { disk } = newDisk();
  disk.writeFile('/tmp/file', Uint8Array.of(1));
  disk.setPermissions('/tmp/file', 0o200);
  disk.setPermissions('/tmp', 0o555);
  expect([disk.readFile('/tmp/file'), disk.deleteFile('/tmp/file'), disk.setOwner('/tmp/file', 0, -1)]).toEqual([
    'eacces',
    'eacces',
    'eperm',
  ]);
});

test('any bytes survive as a file name', () => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    expect(nameToBytes(nameFromBytes(bytes))).toEqual(bytes);
  });
  fc.assert(property, { seed: 1 });
});

test('a full disk refuses more, until a file is deleted', () => {
  const disk = new VirtualDisk(new History(), { startedAt: 0, now: () => 0 }, '/work', 100_000);
  const bytes = new Uint8Array(60_000);
  expect(['/work/a', '/work/a', '/work/b'].map((path) => disk.writeFile(path, bytes))).toEqual([
    undefined,
    undefined,
    'enospc',
  ]);
  disk.rename('/work/a', '/work/c');
  expect(disk.writeFile('/work/b', bytes)).toBe('enospc');
  disk.deleteFile('/work/c');
  expect(disk.writeFile('/work/b', bytes)).toBeUndefined();
});
