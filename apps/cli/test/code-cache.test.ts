import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'beamscope-cache-'));
const bundle = join(folder, 'bundle.cjs');
const cache = join(folder, 'cache/bundle.bin');
afterAll(() => rmSync(folder, { recursive: true }));

const LOADER = `
  import { requireWithCache } from '${new URL('../src/node/code-cache.ts', import.meta.url)}';
  process.stdout.write(requireWithCache(...process.argv.slice(1)).answer());`;

const answerWith = (cacheFile) =>
  String(execFileSync(process.execPath, ['--import=tsx', '--input-type=module', '-e', LOADER, bundle, cacheFile]));

test('bytecode is kept, and is not used for another bundle or when damaged', { timeout: 60_000 }, () => {
  writeFileSync(bundle, 'exports.answer = () => "one";');
  expect(answerWith(cache)).toBe('one');
  const written = statSync(cache).ino;
  expect([answerWith(cache), statSync(cache).ino]).toEqual(['one', written]);
  writeFileSync(bundle, 'exports.answer = () => "two";');
  expect(answerWith(cache)).toBe('two');
  writeFileSync(cache, readFileSync(cache, 'latin1').replaceAll('two', 'owt'), 'latin1');
  expect(answerWith(cache)).toBe('two');
  expect(answerWith(join(bundle, 'unwritable'))).toBe('two');
});
