import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { History, Node, PACKED_OTP_ROOT, Packs, VirtualDisk } from '@beamscope/vm';
import { describe, expect, test } from 'vitest';
import { COMPILER_OPTIONS, cases } from '../../e2e/comparisons/cases.ts';
import { findOtp } from '../otp/find.ts';
import { RELEASES } from '../otp/releases.ts';
import { compileErlang } from '../support/erlang-compiler.ts';
import { inProject } from '../support/places.ts';

const readPack = (name) => new Uint8Array(readFileSync(inProject('public/otp', name)));
const { bootPacks } = JSON.parse(readFileSync(inProject('public/otp/releases.json'), 'utf8'));
const bootPack = readPack(bootPacks[27]);

/** Boots from the built packs on a virtual disk, as the page does, and supplies a pack only when the node freezes. */
function evaluate(expression, { files = [], packs = new Packs(bootPack) } = {}) {
  const history = new History();
  const clock = { startedAt: 1e12, now: () => 0, utcOffset: () => 0 };
  const disk = new VirtualDisk(history, clock, '/home');
  packs.mountOn(disk);
  for (const file of files) disk.writeFile(`/home/${basename(file)}`, readFileSync(file));
  let output = '';
  const streams = { write: (_, bytes) => (output += Buffer.from(bytes).toString()), startReading() {} };
  const host = {
    clock,
    files: disk,
    streams,
    environment: {},
    hostname: 'localhost',
    osPid: 1,
    randomBytes: (count) => new Uint8Array(count),
  };
  const node = new Node({
    host,
    history,
    root: PACKED_OTP_ROOT,
    arguments: ['-pa', '/home', '-noshell', '-eval', `${expression}, halt().`],
  });
  node.boot();
  const fetched = [];
  for (let outcome = node.runSlice(); outcome !== 'halted'; outcome = node.runSlice()) {
    if (outcome === 'idle') throw new Error(`The node waits, after printing: ${output}`);
    if (outcome !== 'frozen') continue;
    expect(packs.wanted).not.toEqual([]);
    for (const name of packs.wanted) {
      fetched.push(/\/(.*)-/.exec(name)[1]);
      packs.supply(name, readPack(name));
    }
  }
  return { output, fetched, reductions: node.reductions, slices: node.slices };
}

describe.for(RELEASES)('OTP $number', ({ number }) => {
  const evaluateHere = (expression) => evaluate(expression, { packs: new Packs(readPack(bootPacks[number])) });

  test('a boot, and listing folders, need only the boot pack', () => {
    const run = evaluateHere(
      '{ok, Names} = file:list_dir(code:lib_dir(mnesia) ++ "/ebin"), io:write(lists:member("mnesia.beam", Names))',
    );
    expect(run).toMatchObject({ output: 'true', fetched: [] });
  });

  test('loading a module fetches no debug information', () => {
    expect(evaluateHere('io:write(code:ensure_loaded(xmerl))')).toMatchObject({
      output: '{module,xmerl}',
      fetched: ['xmerl'],
    });
  });

  test.each([
    ['by its path', 'code:which(queue)'],
    ['from file', 'element(2, file:read_file(code:which(queue)))'],
    ['from the code server', 'element(2, code:get_object_code(queue))'],
    ['from the primitive loader', 'element(2, erl_prim_loader:get_file(code:which(queue)))'],
  ])('a program that takes a .beam %s sees its abstract code', (_, beam) => {
    const run = evaluateHere(
      `{ok, {queue, [{abstract_code, {Kind, _}}]}} = beam_lib:chunks(${beam}, [abstract_code]), io:write(Kind)`,
    );
    expect(run.output).toBe('raw_abstract_v1');
    expect(run.fetched).toContain('stdlib-debug');
  });
});

test('waiting for packs leaves no trace in a run', () => {
  const expression =
    'io:write({xmerl:module_info(module), beam_lib:md5(code:which(zip)), element(1, code:get_object_code(mnesia))})';
  const { fetched, ...waiting } = evaluate(expression);
  expect(fetched.length).toBeGreaterThan(3);
  expect(evaluate(expression, { packs: new Packs(bootPack, readPack) })).toEqual({ ...waiting, fetched: [] });
});

test('the virtual disk answers as a real one does', () => {
  const { sources, expectedFile } = cases.find(({ name }) => name === 'file_sweep');
  const files = compileErlang(sources, { ...findOtp(RELEASES[0]), options: COMPILER_OPTIONS });
  expect(evaluate('file_sweep:main()', { files }).output).toBe(readFileSync(expectedFile, 'utf8'));
});
