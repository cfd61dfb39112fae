// Fuzzers for what comes from outside. That of crash dumps is in dump.test.ts.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strFromU8, strToU8, zipSync } from 'fflate';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { readSessionFile } from '../../../apps/web/src/saved/session-file.ts';
import { fuzzing } from '../../term/test/arbitraries.ts';
import { acceptFile } from '../src/files/accept.ts';
import { unpack } from '../src/files/archive.ts';
import { safePath } from '../src/files/paths.ts';
import { decodeLink, decodeSavedWork, encodeLink, headerOf, seal } from '../src/link/codec.ts';
import { linkHeader } from '../src/link/format.ts';
import { openLink } from '../src/replay/open.ts';
import { inputOfCommand } from '../src/replay/recording.ts';
import { Session } from '../src/session.ts';
import { compile, createHost, User } from './support.ts';

const NO_TIMEOUT = { timeout: 0 };
const NO_HANG = { timeout: 100_000, endOnFailure: true };
const REFUSALS = ['notALink', 'cutShort', 'damaged', 'tooLarge', 'fromLaterVersion'];
const sessionFile = readFileSync(new URL('links/v1.beamscope', import.meta.url), 'latin1');
const { link } = decodeLink(sessionFile);

/** The text, of Latin-1, with pieces put in, written over it and cut out. */
function damaged(text, pieces) {
  const piece = fc.oneof(fc.constantFrom('', ...pieces), fc.string({ unit: 'binary-ascii', maxLength: 2 }));
  const change = fc.tuple(fc.noBias(fc.nat(text.length)), piece, fc.constantFrom('over', 'over', 0, 1, 40));
  return fc
    .array(change, { minLength: 1, maxLength: 4 })
    .map((changes) =>
      changes.reduce(
        (whole, [at, put, cut]) => whole.slice(0, at) + put + whole.slice(at + (cut === 'over' ? put.length : cut)),
        text,
      ),
    );
}

/** Values that a schema of valibot's accepts. */
function valuesOf(schema, leaves, key) {
  const of = (inner, name = key) => valuesOf(inner, leaves, name);
  const kinds = {
    object: () =>
      fc.record(Object.fromEntries(Object.entries(schema.entries).map(([name, each]) => [name, of(each, name)]))),
    variant: () => fc.oneof(...schema.options.map((option) => of(option))),
    tuple: () => fc.tuple(...schema.items.map((item) => of(item))),
    array: () => fc.array(of(schema.item), { maxLength: 3 }),
    optional: () => fc.option(of(schema.wrapped), { nil: undefined, freq: 2 }),
    literal: () => fc.constant(schema.literal),
    picklist: () => fc.constantFrom(...schema.options),
    boolean: fc.boolean,
    number: () => fc.constantFrom(0, 1, 1, 2, 3, 5, 27, 1_000_004, 2 ** 32 - 1, 2 ** 53 - 1),
    string: () => leaves[key] ?? leaves.text,
  };
  return kinds[schema.type]().filter((value) => v.is(schema, value));
}

function expectVerdict(decoded) {
  if (decoded.kind !== 'link') return void expect(REFUSALS).toContain(decoded.kind);
  for (const { name } of decoded.link.files) expect(name).not.toMatch(/^[/\\]|(^|[/\\])\.\.([/\\]|$)/);
  expect(
    decodeSavedWork({
      version: 1,
      header: headerOf(decoded.link),
      files: decoded.link.files.map(({ bytes }) => bytes),
    }),
  ).toEqual(decoded);
}

describe('a link', () => {
  test('in a session file, with any damage, is the same link or is refused', NO_TIMEOUT, async () => {
    const texts = damaged(sessionFile, ['#', 'v1.', 'v99999999999.', '%', '%25', '=\n', '=3D', '&#x41;', '\xff', '\0']);
    const property = fc.asyncProperty(texts, fc.constantFrom('latin1', 'utf16le'), async (text, encoding) => {
      const bytes = Buffer.from(encoding === 'latin1' ? text : `\ufeff${text}`, encoding);
      const decoded = decodeLink(await readSessionFile({ name: 'a.beamscope', read: async () => new Blob([bytes]) }));
      if (decoded.kind === 'link') expect(headerOf(decoded.link)).toEqual(headerOf(link));
      else expect(REFUSALS).toContain(decoded.kind);
    });
    await fc.assert(property, fuzzing(200));
  });

  test('in a session file that never ends is refused', async () => {
    const piece = new Uint8Array(2 ** 22).fill(0x41);
    const endless = { stream: () => new ReadableStream({ pull: (controller) => controller.enqueue(piece) }) };
    expect((await readSessionFile({ name: 'a', read: async () => endless })).title).toBe('a is too large');
  });

  test('with a sound checksum over any header is read or refused', NO_TIMEOUT, () => {
    const small = { ...link, files: link.files.map(({ name }) => ({ name, bytes: new Uint8Array() })) };
    const pieces = ['../', '\\\\', '"', '[', '{}', 'null', '-1', '1e999', '"__proto__":{},', '\\ud800', '\xff', '\n'];
    const headers = damaged(strFromU8(headerOf(small), true), pieces);
    fc.assert(
      fc.property(headers, (header) => expectVerdict(decodeLink(seal(strToU8(header, true))))),
      fuzzing(500),
    );
  });

  const oneOf = (...choices) => fc.constantFrom(...choices.flat());
  const odd = ['', '__proto__', 'a'.repeat(300), '\ud800', '\0', '../x'];
  const own = link.breakpoints[0].module;
  const leaves = {
    module: oneOf(own, own, own, 'lists', 'erlang', 'beamscope_io', 'Elixir.Enum', odd),
    process: oneOf(
      link.end.stops.map(({ process }) => process),
      'shell 1',
      'init',
      'code_server',
      odd,
    ),
    text: oneOf('X', '1 = 2.', 'self() ! a', 'a:b', '{N}', '{', '#r{}', 'fun() -> 1 end', '_ when 1', '<<1:3>>', odd),
  };
  leaves.modules = leaves.module;
  leaves.nodes = oneOf('main', 'a', 'b', 'constructor');
  const { commands, files, ...others } = linkHeader.entries;
  const anyCommand = valuesOf(commands.item.entries.command, leaves);
  // A replay that is long on purpose is no fault, and can be cancelled.
  const isBrief = ({ journal = [], end, view }) =>
    [...journal.flatMap(({ slices, jump }) => [slices, jump]), end?.time, view?.slices].every(
      (count = 0) => count < 100,
    );

  test('with any fields that its schema allows opens, and leaves a session that works', NO_TIMEOUT, async () => {
    const changes = Object.entries(others).map(([name, schema]) => [name, valuesOf(schema, leaves, name)]);
    const fields = fc.record(Object.fromEntries(changes), { requiredKeys: [] }).filter(isBrief);
    const user = await User.with([]);
    const property = fc.asyncProperty(fields, async (changed) => {
      expect((await user.session.openLink(encodeLink({ ...link, ...changed }))).kind).toBe('done');
      expect(user.state.node.problem).toBeUndefined();
      for (const { pid } of user.stopped) user.session.inspect(pid);
      expect(decodeLink((await user.session.share({})).value.fragment).kind).toBe('link');
    });
    await fc.assert(property, { ...fuzzing(3), ...NO_HANG });
  });

  // A replay ends at the first command that does not apply, so they are given here one by one.
  test('with any commands that its schema allows does not make the runtime fail', NO_TIMEOUT, async () => {
    const session = new Session(createHost());
    session.subscribe(() => {});
    const property = fc.asyncProperty(fc.array(anyCommand, { minLength: 60, maxLength: 60 }), async (all) => {
      await openLink(session, link);
      const { driver } = session.stage;
      for (const command of all.filter(({ kind }) => kind !== 'open')) {
        const input = await inputOfCommand(command, link, session.privateNode, driver.run);
        await driver.give(() => input);
        session.publisher.publish();
        expect(driver.fault, JSON.stringify(command)).toBeUndefined();
      }
      driver.end();
    });
    await fc.assert(property, { ...fuzzing(2), ...NO_HANG });
  });
});

test('an archive with any damage gives files that stay in their folder, or is refused', NO_TIMEOUT, async () => {
  const source = '-module(a).\n-export([f/0]).\nf() -> 1.\n';
  const files = {
    'p/src/a.erl': strToU8(source),
    'p/ebin/a.beam': (await compile('a', source)).bytes,
    'p/priv/é/b': strToU8('b'),
  };
  const zips = [0, 6].map((level) => strFromU8(zipSync(files, { level, mtime: '2020-01-01' }), true));
  const pieces = [
    '../',
    '..\\',
    '/',
    'C:\\',
    'PK\x03\x04',
    'PK\x05\x06',
    'PK\x07\x08',
    '\xff\xff\xff\xff',
    '\0\0\0\0',
    '\x08',
  ];
  const archives = fc.oneof(...[...zips, `#!/usr/bin/env escript\n${zips[1]}`].map((each) => damaged(each, pieces)));
  const property = fc.property(archives, fc.constantFrom('x.zip', 'x', '...zip'), (archive, name) => {
    const unpacked = unpack({ name, bytes: strToU8(archive, true) });
    for (const { value, problem } of unpacked.kind === 'done' ? unpacked.value.map(acceptFile) : [unpacked]) {
      if (problem) expect(problem.detail).toMatch(/\w\.$/);
      // A link holds the file as it was accepted, and must be able to open it again.
      else
        expect([safePath(value.name), acceptFile(value).value?.name]).toEqual([
          value.name.normalize('NFC'),
          value.name,
        ]);
    }
  });
  fc.assert(property, fuzzing(500));
});

describe('a trace pattern', async () => {
  const { session } = await User.with([]);
  const trace = (...patterns) => session.startTrace({ patterns, count: 10, seconds: 0, includesPast: false });

  test('of any tokens is traced, or refused with a cause and a place', NO_TIMEOUT, async () => {
    const words = `( ) [ ] { } #{ #r{ << >> , ; | . : / = => := ++ - == > _ X Y a '_' '$1' 1 256 1.5 $a "s" " é 😀 % when -> end
      fun andalso not self() is_atom(X) element(1,X) hd length return stack caller() message(X) X:8 1:99999 /binary`;
    const tokens = fc.array(fc.constantFrom(...words.split(/\s+/)), { maxLength: 5 }).map((all) => all.join(' '));
    const shapes = [
      '@',
      'lists@',
      'lists:@',
      'lists:sort(@)',
      'lists:sort({X,@})',
      'lists:sort(<<@>>)',
      'lists:sort(X) when @',
      'lists:sort/1 -> @',
    ];
    const property = fc.asyncProperty(fc.constantFrom(...shapes), tokens, async (shape, text) => {
      const refusal = await trace(shape.replace('@', () => text));
      // That title stands for a crash of the parser.
      expect(refusal?.problem.title).not.toBe('This pattern could not be read');
      if (refusal?.place) expect(refusal.place.column).toBeGreaterThan(0);
    });
    await fc.assert(property, fuzzing(300));
  });

  test('past the limits is refused', async () => {
    expect((await trace(`lists:sort(${'['.repeat(1000)})`)).problem.title).toBe('This pattern is too long');
    expect((await trace(...Array(101).fill('lists:sort/1'))).problem.title).toBe('There are too many patterns');
  });
});
