import { readChunks, writeChunks } from '@beamscope/beam';
import { atom, charlistOf, encodeTerm, listOf } from '@beamscope/term';
import { gzipSync, strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { acceptFile } from '../src/files/accept.ts';
import { unpack } from '../src/files/archive.ts';
import { FILE_LIMITS, isWantedFile } from '../src/files/paths.ts';
import { whyNotDebuggable } from '../src/files/prepare.ts';
import { lineMap } from '../src/source/line-map.ts';
import { compile, textFile, User } from './support.ts';

const SOURCE = '-module(café).\n-export([f/0]).\n\nf() ->\n\t"crème".';
const beam = await compile('plain', '-module(plain).\n-export([f/0]).\nf() -> 1.\n');
const zip = (name, files, options) => ({ name, bytes: zipSync(files, options) });
const refusal = (outcome) => `${outcome.problem.title}. ${outcome.problem.detail}`;

describe('a source as an editor saved it', async () => {
  const user = await User.with([]);
  const utf16 = Buffer.from(SOURCE, 'utf16le');
  test.each([
    ['in UTF-8', Buffer.from(SOURCE)],
    ['with a byte-order mark and CRLF', Buffer.from(`\ufeff${SOURCE.replaceAll('\n', '\r\n')}`)],
    ['with bare carriage returns', Buffer.from(SOURCE.replaceAll('\n', '\r'))],
    ['with line ends that were converted twice', Buffer.from(SOURCE.replaceAll('\n', '\r\r\n'))],
    ['with three kinds of line end', Buffer.from(SOURCE.replace('\n', '\r').replace('\n', '\r\n'))],
    ['in UTF-16', Buffer.from(`\ufeff${SOURCE}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(utf16).swap16()],
    ['in Latin-1', Buffer.from(SOURCE, 'latin1')],
    ['in Latin-1 that says so', Buffer.from(SOURCE.replace('\n', ' %% coding: latin-1\n'), 'latin1')],
  ])('%s compiles, and has its text on its lines', async (_, bytes) => {
    expect(await user.session.openFiles([{ name: 'CAFE (1).ERL', bytes: new Uint8Array(bytes) }])).toMatchObject({
      modules: ['café'],
      problems: [],
    });
    const { file, executableLines } = (await user.session.source('café')).value;
    expect([file.differsAt, executableLines, file.text.split(/\r?\n/)[4]]).toEqual([undefined, [5], '\t"crème".']);
    expect(await user.run('café:f().')).toBe('"crème"');
  });

  test("in Windows's own Latin-1 keeps its signs", () => {
    const { bytes } = acceptFile({ name: 'a.hrl', bytes: Buffer.from('% \x93caf\xe9\x94: 2 \x80', 'latin1') }).value;
    expect(Buffer.from(bytes).toString()).toBe('% “café”: 2 €');
  });

  test.each([
    [
      'a.erl',
      Buffer.concat([Buffer.from('%\n% é\n'), Buffer.from('% é', 'latin1')]),
      'Line 2 is UTF-8, and line 3 is not',
    ],
    ['a.app', Buffer.from(''), 'a.app is empty'],
    ['a.ex', Buffer.from('defmodule\u00a0A do\nend'), 'a.ex:1: unexpected token'],
  ])('a faulty %s is refused with the cause', async (name, bytes, cause) => {
    const { problems } = await user.session.openFiles([{ name, bytes: new Uint8Array(bytes) }]);
    expect(refusal({ problem: problems[0] })).toMatch(cause);
  });

  test('a .beam is named after its module, and two that differ are pointed out', async () => {
    expect(acceptFile({ ...beam, name: 'my dossier é\\PLAIN (1).BEAM' }).value.name).toBe('my dossier é/plain.beam');
    const other = await compile('plain', '-module(plain).\n-export([f/0]).\nf() -> 2.\n');
    const { problems } = await user.session.openFiles([
      { ...beam, name: 'a/plain.beam' },
      { ...other, name: 'b/plain.beam' },
    ]);
    expect(problems.map(({ title }) => title)).toEqual(['a/plain.beam and b/plain.beam are the same module']);
    expect(await user.run('plain:f().')).toBe('1');
  });

  test.each(['../include/rates.hrl', '..\\\\include\\\\Rates.hrl', 'shop/include/rates.hrl'])(
    'a header that is opened by itself is found as %s',
    async (path) => {
      const { problems } = await user.session.openFiles([
        textFile('taxes.erl', `-module(taxes).\n-export([f/0]).\n-include_lib("${path}").\nf() -> rate().`),
        textFile('rates (1).hrl', 'rate() ->\n    19.'),
      ]);
      expect([problems, await user.run('taxes:f().')]).toEqual([[], '19']);
    },
  );

  test('a .beam from Windows finds its source', async () => {
    const chunks = readChunks(beam.bytes);
    chunks.set('CInf', encodeTerm(listOf([[atom('source'), charlistOf('c:\\Users\\Zoë B\\my app\\src\\plain.erl')]])));
    const source = '-module(plain).\r\n-export([f/0]).\r\nf() -> 1. % As written\r\n';
    await user.session.openFiles([
      { name: 'PLAIN.BEAM', bytes: writeChunks(chunks) },
      textFile('my app\\src\\plain.erl', source),
    ]);
    const { file } = (await user.session.source('plain')).value;
    expect([file.text, file.differsAt]).toEqual([source, undefined]);
  });

  test('a compressed .beam counts as what it expands to', () => {
    const bytes = gzipSync(writeChunks(readChunks(beam.bytes).set('Junk', new Uint8Array(FILE_LIMITS.fileSize))), {
      level: 1,
    });
    expect(refusal(acceptFile({ name: 'plain.beam', bytes }))).toContain('plain.beam is too large');
  });

  test('an escript opens as a source, a .beam or an archive', async () => {
    const header = '#!/usr/bin/env escript\n%% A tool\n%%! -smp enable\n';
    await user.session.openFiles([textFile('my-tool', `${header}main(Words) ->\n    length(Words).\n`)]);
    expect(await user.run("'my-tool':main([a]).")).toBe('1');
    expect((await user.session.source('my-tool')).value.executableLines).toEqual([5]);
    const holding = (body) =>
      unpack({ name: 'tool.escript', bytes: Buffer.concat([strToU8(header), body]) }).value.map(
        (file) => acceptFile(file).value.name,
      );
    expect(holding(beam.bytes)).toEqual(['plain.beam']);
    expect(holding(zipSync({ 'tool/ebin/plain.beam': beam.bytes }))).toEqual(['tool/ebin/plain.beam']);
  });
});

describe('an archive', () => {
  const text = strToU8('-module(a).');

  test("from macOS has its accents, and none of the Finder's files", () => {
    const { bytes } = zip('', {
      'cafe\u0301/src/a.erl': text,
      '__MACOSX/cafe\u0301/src/._a.erl': text,
      'cafe\u0301/.DS_Store': text,
    });
    // The Finder does not set the flag that says that names are UTF-8.
    for (let at = 0; at < bytes.length; at++)
      if (bytes[at] === 0x50 && bytes[at + 1] === 0x4b && bytes[at + 2] === 3) bytes[at + 7] = 0;
    expect(unpack({ name: 'Archive.zip', bytes }).value.map(({ name }) => name)).toEqual(['café/src/a.erl']);
  });

  test('without a folder of its own gets one', () => {
    expect(unpack(zip('shop.zip', { 'src/a.erl': text, 'rebar.config': text })).value.map(({ name }) => name)).toEqual([
      'shop/src/a.erl',
      'shop/rebar.config',
    ]);
  });

  test.each(['../a.erl', 'src/../../a.erl', '/otp/a.erl', 'C:\\a.erl', '..\\a.erl'])(
    'with the path %s is refused',
    (path) => {
      expect(refusal(unpack(zip('x.zip', { 'fine.erl': text, [path]: text })))).toContain('leaves its folder');
      expect(acceptFile({ name: path, bytes: text }).kind).toBe('refused');
    },
  );

  test('that expands past the limit is refused, whatever size it declares', () => {
    const { bytes } = zip('', { 'a.erl': new Uint8Array(FILE_LIMITS.fileSize + 1) }, { level: 1 });
    new DataView(bytes.buffer).setUint32(22, 10, true);
    expect(refusal(unpack({ name: 'x.zip', bytes }))).toContain('a.erl in x.zip is too large');
  });

  test('that is cut short or empty is refused in words', () => {
    const { bytes } = zip('', { 'a/a.erl': text, 'a/plain.beam': beam.bytes });
    expect(refusal(unpack({ name: 'x.zip', bytes: bytes.subarray(0, 200) }))).toContain('not a readable .zip');
    expect(refusal(unpack(zip('x.zip', { 'notes.txt': text })))).toContain('holds no Erlang or Elixir');
  });
});

test('of a folder, only what a node can use is taken', () => {
  const wanted = ['p/src/a.erl', 'p/priv/logo.png', 'p/_build/default/lib/a/ebin/a.beam', '.p/lib/a.ex'];
  const unwanted = [
    'p/README.md',
    'p/.git/a.erl',
    'p/_build/default/rel/a/a.beam',
    'p/_build/dev/lib/a/consolidated/Elixir.Inspect.beam',
  ];
  expect([...wanted, ...unwanted].filter(isWantedFile)).toEqual(wanted);
});

test.each([
  ['encrypted', Uint8Array.of(0, 7, ...strToU8('des3_cbc')), /has encrypted debug information.*only its key/],
  ['of a later version', encodeTerm([atom('debug_info_v2'), atom('x'), 1]), /unknown kind.*debug_info_v2/],
  ['for another language', encodeTerm([atom('debug_info_v1'), atom('lfe_abstract_code'), 1]), /for lfe_abstract_code/],
  ['damaged', Uint8Array.of(131, 80, 0, 0, 0, 9, 1, 2, 3), /cannot be read.*damaged/],
])('debug information that is %s is explained', (_, chunk, explanation) => {
  const { title, detail } = whyNotDebuggable({
    name: atom('plain'),
    chunks: readChunks(writeChunks(readChunks(beam.bytes).set('Dbgi', chunk))),
  });
  expect(`${title}. ${detail}`).toMatch(explanation);
});

test('a line is followed through insertions, rewrites and deletions', () => {
  const before = ['f(X) ->', 'A = g(X),', 'B = h(A),', 'log(B),', 'B.'].join('\n');
  const after = ['%% New.', 'f(X) ->', 'Y = 1,', '    A = g(X + Y),', '  B = h(A),', 'B.'].join('\n');
  expect([1, 2, 3, 4, 5].map(lineMap(before, after))).toEqual([2, 4, 5, 6, 6]);
});
