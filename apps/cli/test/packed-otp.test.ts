import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { findOtp } from '../../../scripts/otp/find.ts';
import { RELEASES } from '../../../scripts/otp/releases.ts';
import { beamscopeCommand } from '../../../scripts/support/places.ts';

const printed = (expression, flags = []) =>
  execFileSync(
    process.execPath,
    [beamscopeCommand, 'erl', ...flags, '-noshell', '-eval', `io:format("~0p", [${expression}]), halt().`],
    { cwd: tmpdir(), encoding: 'utf8' },
  );

test('the packed OTP is a read-only folder among the real ones', () => {
  const calls = [
    'code:root_dir()',
    'file:write_file("/otp/lib/new", "")',
    'file:make_link(code:which(lists), "lists.beam")',
    'filelib:is_dir("/otp/lib/../.." ++ element(2, file:get_cwd()))',
    '{file:set_cwd("/otp/releases"), file:list_dir(".")}',
  ];
  expect(printed(`[${calls}]`)).toBe('["/otp",{error,erofs},{error,exdev},true,{ok,{ok,["27"]}}]');
});

test("our int comes before OTP's, in the packs and in an installed OTP", () => {
  expect(printed('code:which(int)')).toBe('"/otp/lib/beamscope/ebin/int.beam"');
  expect(printed('code:which(int)', ['--otp-root', findOtp(RELEASES[0]).root])).toMatch(/apps\/cli\/ebin\/int\.beam"$/);
});
