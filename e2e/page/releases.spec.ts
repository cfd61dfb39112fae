import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { findOtp } from '../../scripts/otp/find.ts';
import { RELEASES } from '../../scripts/otp/releases.ts';
import { compileErlang } from '../../scripts/support/erlang-compiler.ts';
import { file, test } from './app.ts';
import { SOURCES } from './compile-fixtures.ts';

test('a file picks its release, the switch picks another, and a link carries it', async ({ app, openFresh }) => {
  const otp29 = findOtp(RELEASES.find(({ number }) => number === 29));
  const [beam] = compileErlang([`${SOURCES}/tally.erl`], { ...otp29, options: ['debug_info'] });
  const switchIn = ({ page }) => page.getByRole('combobox', { name: 'OTP release' });

  async function expectStopOn(release) {
    await expect(switchIn(app)).toHaveValue(release);
    await app.run('tally:run([list_to_integer(erlang:system_info(otp_release))]).');
    await app.expectStop('tally', 15);
    await expect(app.binding('N')).toContainText(release);
  }

  await expect(switchIn(app)).toHaveValue('27');
  await app.addBreakpoint('tally', 15, 'N > 0');
  await app.open(file('tally.beam', readFileSync(beam)));
  await expect(app.page.getByText('Switched to OTP 29')).toBeVisible();
  await expectStopOn('29');

  await switchIn(app).selectOption('OTP 25');
  await expect(app.alert).toContainText('tally.beam was compiled for a later release than OTP 25');
  await expectStopOn('25');

  const reader = await openFresh(await app.share());
  await reader.expectStop('tally', 15);
  await expect(switchIn(reader)).toHaveValue('25');
});
