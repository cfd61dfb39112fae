import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { findOtp } from '../../scripts/otp/find.ts';
import { RELEASES } from '../../scripts/otp/releases.ts';
import { compileErlang } from '../../scripts/support/erlang-compiler.ts';
import { beamscopeCommand } from '../../scripts/support/places.ts';
import { COMPILER_OPTIONS, cases, evaluate } from './cases.ts';
import { KNOWN_FAILURES } from './known-failures.ts';

const compiled = new Map();

beforeAll(() => {
  const sources = [...new Set(cases.flatMap((each) => each.sources))];
  const beams = compileErlang(sources, { ...findOtp(RELEASES[0]), options: COMPILER_OPTIONS });
  for (const [at, source] of sources.entries()) compiled.set(source, beams[at]);
}, 600_000);

test('every known failure is a case', () => {
  expect(cases.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(KNOWN_FAILURES)));
});

test.for(cases)('$name', { timeout: 200_000 }, async ({ name, sources, expectedFile }) => {
  const expected = { output: readFileSync(expectedFile, 'utf8'), failure: undefined };
  const files = sources.flatMap((source) => [source, compiled.get(source)]);
  const run = await evaluate([process.execPath, beamscopeCommand, 'erl'], files, `${name}:main()`);
  if (name in KNOWN_FAILURES)
    expect(run, `${name} passes now, so take it out of known-failures.ts`).not.toEqual(expected);
  else expect(run).toEqual(expected);
});
