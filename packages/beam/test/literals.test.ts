import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readLiterals } from '../src/tables.ts';

test('literals that expand past the limit are refused, whatever size they declare', { timeout: 60_000 }, () => {
  const chunk = Buffer.concat([Buffer.of(0, 0, 0, 4), deflateSync(Buffer.alloc(257 * 2 ** 20))]);
  expect(() => readLiterals(chunk)).toThrow('it expands to over 256 MB');
});
