import { expect } from '@playwright/test';
import { file, fixture, test } from './app.ts';

function withHighestOpcode(beam, opcode) {
  const changed = Buffer.from(beam);
  // After the chunk's name and size come the size of its header and the version of the instruction set.
  changed.writeUInt32BE(opcode, changed.indexOf('Code') + 16);
  return changed;
}

test('a bad file is named with its cause, and the session stays as it was', async ({ app }) => {
  await app.open('tally.beam');
  await app.addBreakpoint('tally', 20);
  await app.run('tally:run([3]).');
  await app.expectStop('tally', 20);

  for (const [bad, message] of [
    [file('tally.beam', fixture('tally.beam').subarray(0, 300)), /tally\.beam is truncated.*compile it again/],
    [file('photo.beam', Buffer.from('\x89PNG and so on')), /photo\.beam is not a BEAM file/],
    [file('notes.txt', Buffer.from('notes')), /notes\.txt is not a BEAM file or Erlang source/],
    [
      file('tally.beam', withHighestOpcode(fixture('tally.beam'), 250)),
      /tally\.beam is from a compiler that is too new.*OTP 25 to 29/,
    ],
    [
      file('broken.erl', Buffer.from('-module(broken).\nf() -> .')),
      /broken\.erl does not compile.*broken\.erl:2: syntax error/,
    ],
    [file('stripped.beam'), /stripped\.beam has no debug information.*erlc \+debug_info/],
  ]) {
    await app.open(bad);
    await expect(app.alert).toHaveText(message);
  }

  await app.order('Continue');
  await expect(app.output).toContainText('{done,9}');
  await app.run('stripped:answer().');
  await expect(app.output).toContainText('42');
});

test('a source that does not match its .beam gets a warning', async ({ app }) => {
  await app.open('tally.beam', file('tally.erl', Buffer.from(String(fixture('tally.erl')).replace('N * N', 'N + N'))));
  await expect(app.alert).toContainText('tally.erl does not match the .beam at line 20');
});

test('a breakpoint never fails silently', async ({ app }) => {
  await app.open('tally.beam');

  await app.addBreakpoint('tally', 15, 'N > > 3');
  await expect(app.dialog.getByRole('alert')).toHaveText(/N > > 3 does not parse.*syntax error before: '>'/i);
  await app.dialog.getByLabel('Condition').fill('Missing > 3');
  await app.page.keyboard.press('Enter');
  await expect(app.dialog.getByRole('alert')).toContainText('Missing');
  await app.page.keyboard.press('Escape');
  await expect(app.monitor.getByRole('checkbox')).toHaveCount(0);

  await app.lineNumber(app.module('tally'), 6).click();
  await expect(app.page.getByText('The breakpoint is on line 8')).toBeVisible();
  await app.lineNumber(app.module('tally'), 8).click();

  await app.addBreakpoint('counter', 15);
  await expect(app.monitor.getByRole('listitem').filter({ hasText: 'counter:15' })).toContainText('pending');
  await app.open('counter.beam');
  await expect(app.monitor.getByRole('checkbox')).toHaveAccessibleName('Stop at counter:16');

  await app.addBreakpoint('tally', 20, 'lists:last(N) > 0');
  await app.run('tally:run([3]).');
  await expect(app.monitor.getByRole('alert')).toContainText('function_clause');
});

test('a damaged link, and one from a later version, leave the session as it was', async ({ app, openFresh }) => {
  await app.open('tally.beam');
  await expect(app.module('tally')).toBeVisible();
  const link = await app.share();

  const other = await openFresh(link.slice(0, -40));
  await expect(other.alert).toHaveText(/link is damaged.*cut short.*whole link/);
  await other.run('6 * 7.');
  await expect(other.output).toContainText('42');

  await app.page.goto(link.replace('#v1.', '#v2.'));
  await expect(app.alert).toHaveText(/later version of Beamscope.*Update/);
  await expect(app.module('tally')).toBeVisible();
});

test('an endless loop leaves the page responsive, and can be interrupted', async ({ app }) => {
  await app.open('tally.beam');
  for (const [command, answer] of [
    ['tally:spin().', 'first'],
    ['(fun Loop(N) -> io:format("~b~n", [N]), Loop(N + 1) end)(0).', 'second'],
  ]) {
    await app.run(command);
    await expect(app.page.getByRole('banner').getByText('Running')).toBeVisible();
    await app.page.waitForTimeout(1000);
    await app.page.getByRole('button', { name: 'Interrupt' }).click();
    await app.run(`{${answer}, 1 + 1}.`);
    await expect(app.output).toContainText(`{${answer},2}`);
  }
  await expect(app.output).toContainText('** exception exit: killed');
});

test('a worker that no longer answers is replaced by a restart', async ({ app }) => {
  await app.open('tally.beam');
  await app.addBreakpoint('tally', 20, 'N > 2');
  await app.run('tally:run([1]).');
  await expect(app.output).toContainText('{done,1}');
  const worker = app.page.workers().find((each) => /\/worker-/.test(each.url()));
  await worker.evaluate('setTimeout(() => { for (;;); })');
  await app.page.getByRole('button', { name: 'Restart node' }).click();
  await expect(app.output).not.toContainText('{done,1}');
  await app.run('tally:run([2, 3]).');
  await expect(app.binding('N')).toHaveText('N 3');
});

test('a download that fails is reported, and the command goes on once it succeeds', async ({ app, context }) => {
  await expect(app.output).toContainText('Eshell');
  await context.route('**/otp/**', (route) => route.abort());
  await app.run('erl_syntax:type(erl_syntax:underscore()).');
  await expect(app.alert).toContainText('Part of OTP could not be fetched');
  await context.unroute('**/otp/**');
  await expect(app.output).toContainText(/\.\s+underscore/);
  await expect(app.alert).toHaveCount(0);
});
