import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { findOtp } from '../../scripts/otp/find.ts';
import { RELEASES } from '../../scripts/otp/releases.ts';
import { compileErlang } from '../../scripts/support/erlang-compiler.ts';
import { beamscopeCommand } from '../../scripts/support/places.ts';
import { COMPILER_OPTIONS, cases, evaluate } from './cases.ts';
import { KNOWN_FAILURES } from './known-failures.ts';

test('every known failure is a case', () => {
  expect(cases.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(KNOWN_FAILURES)));
});

describe.for([...new Set(cases.map(({ release }) => release))])('OTP $number', (release) => {
  const ownCases = cases.filter((each) => each.release === release);
  const compiled = new Map();
  const command = [process.execPath, beamscopeCommand, 'erl'];

  beforeAll(() => {
    const installation = findOtp(release);
    if (release !== RELEASES[0]) command.push('--otp', String(release.number));
    const sources = [...new Set(ownCases.flatMap((each) => each.sources))];
    const beams = compileErlang(sources, { ...installation, options: COMPILER_OPTIONS });
    for (const [at, source] of sources.entries()) compiled.set(source, beams[at]);
  }, 600_000);

  async function compare({ name, sources, expectedFile }, preparation = '', environment = {}) {
    const expected = { output: readFileSync(expectedFile, 'utf8'), failure: undefined };
    const files = sources.flatMap((source) => [source, compiled.get(source)]);
    const run = await evaluate(command, files, `${preparation}${name}:main()`, environment);
    if (name in KNOWN_FAILURES)
      expect(run, `${name} passes now, so take it out of known-failures.ts`).not.toEqual(expected);
    else expect(run).toEqual(expected);
  }

  test.for(ownCases)('$name', { timeout: 200_000 }, (each) => compare(each));

  const languageCases = ownCases.filter(({ name }) => name.startsWith('lang_'));

  // Little of a case runs often enough to be translated otherwise.
  test.for(languageCases)('$name, translated', { timeout: 200_000 }, (each) =>
    compare(each, '', { BEAMSCOPE_HOT_CALLS: '0' }),
  );

  test.for(languageCases)('$name, debugged', { timeout: 200_000 }, (each) =>
    compare(each, `{module, _} = int:i(${each.name}), `),
  );
});
