import { expect } from '@playwright/test';
import { test } from './app.ts';

test('from opening a .beam file to sharing a link', async ({ app, openFresh }) => {
  const view = app.module('tally');

  await test.step('the code shows on its original lines', async () => {
    await app.open('tally.beam');
    await expect(view).toContainText('Reconstructed from debug information');
    expect(await app.codeAt(view, 9)).toBe('    Final = loop(Numbers, #state{}, []),');
    expect(await app.codeAt(view, 15)).toBe('    Square = square(N),');
  });

  await test.step('one breakpoint by a click, and one with a condition', async () => {
    await app.lineNumber(view, 10).click();
    await app.addBreakpoint('tally', 15, 'S#state.count > 3 andalso is_list(Acc)');
    await expect(app.monitor.getByRole('checkbox')).toHaveCount(2);
  });

  await test.step('a call over two lines stops where the condition holds', async () => {
    await app.input.fill('tally:run(');
    await app.input.press('Enter');
    await app.input.pressSequentially('[1, 2, 3, 4, 5]).');
    await app.input.press('Enter');
    await app.expectStop('tally', 15);
    await expect(app.monitor.getByRole('columnheader')).toHaveText([
      'Pid',
      'Initial Call',
      'Name',
      'Status',
      'Information',
    ]);
    await expect(app.monitor.getByRole('row', { name: /tally:run\/1.*break.*tally,15/ })).toBeVisible();
  });

  await test.step('bindings, mailbox and evaluator', async () => {
    await expect(app.binding('N')).toHaveText('N 5');
    await expect(app.binding('S')).toHaveText('S #state{count = 4,sum = 30}');
    await app.binding('S').click();
    await expect(app.binding('sum')).toHaveText('sum 30');
    await expect(app.attach.getByRole('region', { name: 'Mailbox' })).toContainText('{started,[1,2,3,4,5]}');
    await app.attach.getByRole('textbox', { name: 'Evaluate' }).fill('square(S#state.sum)');
    await app.page.keyboard.press('Enter');
    await expect(app.attach.getByRole('region', { name: 'Evaluator' })).toContainText('900');
  });

  await test.step('stepping, and choosing a frame', async () => {
    await app.order('Step');
    await app.expectStop('tally', 20);
    await app.order('Next');
    await app.expectStop('tally', 21);
    await expect(app.binding('Product')).toHaveText('Product 25');
    await expect(app.binding('Product')).toHaveAccessibleDescription('changed');
    await app.attach.getByRole('option', { name: /tally:run\(.*line 9/ }).click();
    await expect(app.binding('Numbers')).toHaveText('Numbers [1,2,3,4,5]');
    await app.order('Finish');
    await app.expectStop('tally', 16);
  });

  await test.step('the link opens at the same stop, and stepping goes on', async () => {
    const other = await openFresh(await app.share());
    await other.expectStop('tally', 16);
    await expect(other.binding('Square')).toHaveText('Square 25');
    await expect(other.monitor).toContainText('S#state.count > 3 andalso is_list(Acc)');
    await expect(other.alert).toHaveCount(0);
    await other.page.keyboard.press('F10');
    await expect(other.binding('Next')).toHaveText('Next #state{count = 5,sum = 55}');
    await other.order('Continue');
    await other.expectStop('tally', 10);
    await other.order('Continue');
    await expect(other.output).toContainText('{done,55}');
    await expect(other.attach.getByRole('button', { name: 'Step', exact: true })).toBeDisabled();
  });
});

test('a call to a supervised gen_server outlasts a long stop', async ({ app, openFresh }) => {
  await app.open('counter.beam', 'counter_sup.beam');
  await app.addBreakpoint('counter', 16);
  await app.run('counter_sup:start_link(), counter:add(5).');
  await app.expectStop('counter', 16);
  await expect(app.page.getByText('Clock held')).toBeVisible();

  await app.page.getByRole('button', { name: 'Open another shell' }).click();
  await app.run('gen_server:cast(counter, hello).');
  await expect(app.attach.getByRole('region', { name: 'Mailbox' })).toContainText("{'$gen_cast',hello}");
  await app.page.getByRole('button', { name: 'Shell 1' }).click();

  await app.page.waitForTimeout(6000);
  const link = await app.share();
  await app.order('Continue');
  await expect(app.output).toContainText('{total,5}');

  const other = await openFresh(link);
  await expect(other.binding('Amount')).toHaveText('Amount 5');
  await expect(other.attach.getByRole('region', { name: 'Mailbox' })).toContainText("{'$gen_cast',hello}");
  await other.order('Continue');
  await expect(other.output).toContainText('{total,5}');
});

test('the true source shows when it came too, and a function can be a condition', async ({ app }) => {
  await app.open('tally.erl', 'tally.beam');
  await expect(app.module('tally')).toContainText(/Adds.up.the.squares/);
  await app.addBreakpoint('tally', 20, 'tally:is_large');
  await app.monitor.getByRole('button', { name: 'Run tally:run/1' }).click();
  await app.page.keyboard.type('[5, 6, 7]');
  await app.page.keyboard.press('Enter');
  await expect(app.binding('N')).toHaveText('N 6');
});

test('the shell has history, and a restart keeps files and breakpoints', async ({ app }) => {
  await app.open('tally.beam');
  await app.addBreakpoint('tally', 20);
  await app.run('tally:run([3]).');
  await app.expectStop('tally', 20);
  await app.page.getByRole('button', { name: 'Restart node' }).click();
  await expect(app.attach).toHaveCount(0);
  await app.input.press('ArrowUp');
  await expect(app.input).toHaveValue('tally:run([3]).');
  await app.input.press('Enter');
  await app.expectStop('tally', 20);
});

for (const [title, module, line] of [
  ['Recursion', 'fact', 6],
  ['A wrong total', 'orders', 17],
  ['A supervised server', 'bank', 23],
  ['A crashing worker', 'meter', 29],
  ['A deadlock', 'deadlock', 15],
  ['Elixir A pipeline', 'Releases', 14],
  ['A race', 'race', 16],
]) {
  test(`the example "${title}" opens ready to run`, async ({ app }) => {
    await app.page.getByRole('button', { name: title }).click();
    await expect(app.input).toBeFocused();
    await app.page.keyboard.press('Enter');
    await app.expectStop(module, line);
  });
}

test('of many processes at one breakpoint, one is shown, with a way to the others', async ({ app }) => {
  await app.open('tally.beam');
  await app.addBreakpoint('tally', 20);
  await app.run('[spawn(tally, run, [[N]]) || N <- lists:seq(1, 400)], ok.');
  await expect(app.binding('N')).toHaveText('N 1');
  await expect(app.page.getByRole('tab', { name: /Attach Process/ })).toHaveCount(1);
  await app.order('Continue');
  await expect(app.binding('N')).toHaveText('N 2');
  await app.attach.getByRole('button', { name: '398 more stopped' }).click();
  await app.page.getByRole('menuitem', { name: 'Continue all' }).click();
  await expect(app.page.getByText('Clock held')).toBeHidden();
});

test('commands are in the palette, and the layout is remembered until it is reset', async ({ app }) => {
  await app.choose('Help', 'Keyboard Shortcuts');
  const shortcuts = app.page.getByRole('dialog').locator('.keys > div').filter({ hasNotText: ', in ' });
  await expect(shortcuts.first()).toBeVisible();
  const keys = await shortcuts.locator('kbd').allTextContents();
  expect(keys.filter((key, at) => keys.indexOf(key) !== at)).toEqual([]);
  await app.page.keyboard.press('Escape');

  const command = async (title) => {
    await app.page.keyboard.press('ControlOrMeta+K');
    await app.page.getByRole('combobox').fill(title);
    await app.page.keyboard.press('Enter');
  };
  const floating = app.page.getByRole('dialog', { name: 'Shell' });
  await app.input.click();
  await command('Float This Window');
  await expect(floating).toBeVisible();
  await app.page.reload();
  await expect(floating).toBeVisible();
  await command('Reset Layout');
  await expect(floating).toBeHidden();
  await expect(app.input).toBeVisible();
});
