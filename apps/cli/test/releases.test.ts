import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { describe, expect, test } from 'vitest';
import { findOtp } from '../../../scripts/otp/find.ts';
import { RELEASES } from '../../../scripts/otp/releases.ts';
import { beamscopeCommand } from '../../../scripts/support/places.ts';

const erl = (...flags) =>
  spawnSync(process.execPath, [beamscopeCommand, 'erl', '-noshell', ...flags], { cwd: tmpdir(), encoding: 'utf8' });

const RUN_ELIXIR = `
  {ok, _} = application:ensure_all_started(logger),
  'Elixir.Code':eval_string(list_to_binary(init:get_plain_arguments())),
  halt().`;

const ELIXIR_PROGRAM = `
  require Logger
  Logger.warning("Elixir #{System.version()} on OTP #{System.otp_release()}")
  Logger.flush()
  ExUnit.start(autorun: false)
  defmodule SumTest do
    use ExUnit.Case
    test "right", do: assert(Enum.sum([1, 2]) == 3)
    test "wrong", do: assert(Enum.sum([1, 2]) == 4)
  end
  %{total: total, failures: failures} = ExUnit.run()
  IO.puts("#{failures} of #{total} failed")`;

describe.for(RELEASES)('OTP $number', (release) => {
  test("runs Elixir's compiler, Logger and ExUnit from its packs", () => {
    const { stdout } = erl('--otp', String(release.number), '-eval', RUN_ELIXIR, '-extra', ELIXIR_PROGRAM);
    expect(stdout).toMatch(new RegExp(`\\[warning\\] Elixir ${release.elixir}\\.\\d+ on OTP ${release.number}\n`));
    expect(stdout).toContain('1 of 2 failed');
  });

  test('loads our own modules into an installed OTP', () => {
    const program = 'io:write({int:interpreted(), code:ensure_loaded(beamscope_int_meta)}), halt().';
    expect(erl('--otp-root', findOtp(release).root, '-eval', program).stdout).toBe('{[],{module,beamscope_int_meta}}');
  });
});

test.each([
  [['--otp', '26'], '--otp takes one of 25, 27, 29, not 26'],
  [['--otp', '25', '--otp-root', '.'], 'Give only one of them'],
])('%j is refused', (flags, message) => {
  expect(erl(...flags)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
