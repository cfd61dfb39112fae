import { expect } from '@playwright/test';
import { file, test } from './app.ts';

const MOST_TAB_STOPS = 80;

async function tabTo(target, key = 'Tab') {
  await target.waitFor();
  for (let count = 0; count < MOST_TAB_STOPS; count++) {
    if (await target.evaluate((element) => element.contains(document.activeElement))) return;
    await target.page().keyboard.press(key);
  }
  throw new Error(`${key} does not reach ${target}`);
}

test('the main job can be done by keyboard alone', async ({ app, page, openFresh }) => {
  const { keyboard } = page;
  const enter = async (text) => {
    await keyboard.type(text);
    await keyboard.press('Enter');
  };
  const command = async (title) => {
    await keyboard.press('ControlOrMeta+k');
    await expect(page.getByRole('combobox')).toBeFocused();
    await enter(title);
  };

  // The browser takes a moment to start telling of file choosers.
  const choosing = page.waitForEvent('filechooser');
  await expect(app.output).toContainText('Eshell');
  await tabTo(page.getByLabel('Open files'));
  await keyboard.press('Space');
  await (await choosing).setFiles([file('tally.beam'), file('tally.erl')]);
  await expect(app.lineNumber(app.module('tally'), 8)).toBeVisible();

  await tabTo(app.monitor.getByRole('button', { name: 'Add breakpoint' }));
  await keyboard.press('Enter');
  await tabTo(app.dialog.getByLabel('Line'));
  await keyboard.type('15');
  await tabTo(app.dialog.getByLabel('Condition'));
  await enter('N > 2');
  await expect(app.monitor.getByRole('checkbox')).toHaveAccessibleName(/tally:15/);

  await test.step('Tab passes through the editor, unless one is at work in it', async () => {
    const code = app.module('tally').locator('.code-editor');
    await tabTo(code);
    await tabTo(app.input);
    await tabTo(code, 'Shift+Tab');
    expect(await app.codeAt(app.module('tally'), 1)).toBe('-module(tally).');
    await keyboard.press('Home');
    await keyboard.press('Tab');
    await expect.poll(() => app.codeAt(app.module('tally'), 1)).toMatch(/^\s+-module/);
    await keyboard.press('ControlOrMeta+z');
    await keyboard.press('Escape');
    await tabTo(app.input);
  });

  await enter('io:format("one~n"), io:format("two~n"), tally:run([2, 3])');
  await app.expectStop('tally', 15);
  await tabTo(app.attach.getByRole('region', { name: 'Bindings' }).getByRole('tree'), 'Shift+Tab');
  await keyboard.press('End');
  await expect(page.locator(':focus')).toHaveRole('treeitem');
  await expect(app.binding('N')).toHaveText('N 3');

  await keyboard.press('F11');
  await app.expectStop('tally', 20);
  await keyboard.press('F10');
  await app.expectStop('tally', 21);
  await tabTo(app.attach.getByRole('button', { name: 'Step Back', exact: true }), 'Shift+Tab');
  await keyboard.press('Enter');
  await app.expectStop('tally', 20);

  await test.step('a message and a line of output lead to their origins', async () => {
    const origin = { name: 'Where did this come from?' };
    await tabTo(app.attach.getByRole('treeitem').filter({ hasText: 'started' }));
    await tabTo(app.attach.getByRole('button', origin));
    await keyboard.press('Enter');
    await app.expectStop('tally', 8);
    await keyboard.press('Control+`');
    await expect(app.input).toBeFocused();
    await keyboard.press('Shift+Tab');
    const button = page.getByRole('region', { name: 'Shell' }).getByRole('button', origin);
    await expect(button).toHaveAccessibleDescription('two');
    await keyboard.press('ArrowUp');
    await expect(button).toHaveAccessibleDescription('one');
    await keyboard.press('Enter');
    await expect(app.output).not.toContainText(/\ntwo/);
    await command('Return to the Present');
    await app.expectStop('tally', 21);
  });

  await command('Share Session');
  const link = page.getByRole('textbox', { name: 'Share link' });
  await tabTo(link);
  const address = await link.inputValue();
  await keyboard.press('Escape');
  await keyboard.press('F5');
  await expect(app.output).toContainText('{done,13}');
  await (await openFresh(address)).expectStop('tally', 21);
});
