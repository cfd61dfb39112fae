import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { findOtp } from '../otp/find.ts';
import { findPlatforms } from '../otp/platforms.ts';
import { RELEASES } from '../otp/releases.ts';
import { mirrorIn } from '../support/apt.ts';

const [RELEASE] = RELEASES;
let folder = '';

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'beamscope-test-'));
  vi.stubEnv('OTP_ROOT', '');
  vi.stubEnv('ELIXIR_ROOT', '');
  vi.stubEnv('PATH', folder);
  vi.stubEnv('XDG_CACHE_HOME', folder);
});

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

function install(release, root = join(folder, `otp ${release}`)) {
  mkdirSync(join(root, 'lib'), { recursive: true });
  mkdirSync(join(root, 'releases', release), { recursive: true });
  writeFileSync(join(root, 'releases', release, 'OTP_VERSION'), `${release}.1\n`);
  return root;
}

const putErlOnPath = (root) =>
  writeFileSync(join(folder, 'erl'), `#!/bin/sh\nprintf '%s' '${root}'\n`, { mode: 0o755 });

test('OTP_ROOT comes before the PATH', () => {
  putErlOnPath(install('27', join(folder, 'other')));
  vi.stubEnv('OTP_ROOT', install('27'));
  expect(findOtp(RELEASE)).toEqual({ root: process.env.OTP_ROOT, release: RELEASE, version: '27.1' });
});

test('a wrong OTP_ROOT is an error, not a reason to look elsewhere', () => {
  vi.stubEnv('OTP_ROOT', install('24'));
  expect(() => findOtp(RELEASE)).toThrow('which holds OTP 24');
  vi.stubEnv('OTP_ROOT', folder);
  expect(() => findOtp(RELEASE)).toThrow('which has no lib/ and releases/');
});

test('the erl on the PATH is taken only if it is the right release', () => {
  const cached = install('27', join(folder, 'beamscope/otp-27/usr/lib/erlang'));
  putErlOnPath(install('24'));
  expect(findOtp(RELEASE).root).toBe(cached);
  putErlOnPath(install('27'));
  expect(findOtp(RELEASE).root).toBe(join(folder, 'otp 27'));
});

test('without OTP and apt, the message names a command that installs it', () => {
  expect(() => findOtp(RELEASE)).toThrow(/erlang@27/);
});

test('the build goes on without the other releases and Elixir, and says how to get them', () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const elixir = join(folder, 'elixir');
  mkdirSync(join(elixir, 'lib/elixir/ebin'), { recursive: true });
  writeFileSync(join(elixir, 'lib/elixir/ebin/elixir.app'), '{application,elixir,[{vsn,"1.20.1"}]}.');
  vi.stubEnv('ELIXIR_ROOT', elixir);
  vi.stubEnv('OTP_ROOT', [install('29'), install('27')].join(delimiter));
  expect(findPlatforms()).toMatchObject([
    { version: '27.1', elixir: undefined },
    { version: '29.1', elixir: { root: elixir, version: '1.20.1' } },
  ]);
  expect(log.mock.calls.flat()).toEqual([
    expect.stringMatching(/^Building without OTP 25\..*erlang@25/s),
    expect.stringMatching(/^Building without Elixir 1\.18 for OTP 27\..*ELIXIR_ROOT/s),
  ]);
});

test.each([
  ['deb http://mirror.example/debian bookworm main', 'http://mirror.example/debian'],
  ['deb [arch=amd64 signed-by=/k.gpg] https://mirror.example/debian/ bookworm main', 'https://mirror.example/debian/'],
  [
    '# URIs: http://old.example/debian\nURIs: http://a.example/debian-security\n\nURIs: http://b.example/debian\n',
    'http://b.example/debian',
  ],
  ['URIs: mirror+file:///etc/apt/mirrors/debian.list', 'mirror+file:///etc/apt/mirrors/debian.list'],
  ['deb http://mirror.example/ubuntu noble main', undefined],
])('finds the mirror in %j', (sources, mirror) => {
  expect(mirrorIn(sources)).toBe(mirror);
});
