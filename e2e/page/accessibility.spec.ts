import { expect } from '@playwright/test';
import { file, test } from './app.ts';
import { audit } from './audit.ts';

test.use({ actionTimeout: 30_000 });

const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
const IN_FRONT = '.dv-active-group';

test('axe finds nothing serious in the debugger, its menus and its dialogs', async ({ app, page }) => {
  test.slow();
  await expect(app.output).toContainText('Eshell');
  await audit(page, 'The empty page');
  await app.open('tally.beam', 'tally.erl', 'stripped.beam');
  await app.addBreakpoint('tally', 17);
  await app.run('io:format("hello~n"), tally:run([2, x]).');
  await app.expectStop('tally', 17);
  await expect(app.lineNumber(app.attach, 17)).toBeVisible();
  await audit(page, 'A stop, and a refusal');
  await app.alert.getByRole('button').click();
  await app.order('Step Back');
  await app.expectStop('tally', 16);
  await audit(page, 'The past');
  await app.run('1.');
  await expect(page.getByRole('dialog').or(page.getByRole('alertdialog'))).toBeVisible();
  await audit(page, 'Changing the past', '[role$=dialog]');
  await page.keyboard.press('Escape');
  await press(page, 'Return to present');
  await app.order('Continue');
  await press(page, 'See why');
  await audit(page, 'A crash');

  await page.getByRole('menuitem', { name: 'Options', exact: true }).click();
  await audit(page, 'A menu', '[role=menu]');
  await page.keyboard.press('Escape');
  for (const [menu, item] of [
    ['Module', 'New File'],
    ['Module', 'Interpret'],
    ['Module', 'Share Session'],
    ['Module', 'Saved Sessions'],
    ['Break', 'Logpoint'],
    ['Break', 'Function'],
    ['Break', 'Exception'],
    ['Break', 'Message'],
    ['Options', 'Back Trace Size'],
    ['Help', 'All Commands'],
    ['Help', 'Debugger Guide'],
    ['Help', 'Keyboard Shortcuts'],
  ]) {
    await app.choose(menu, item);
    await expect(page.getByRole('dialog').locator('input, button').first()).toBeVisible();
    await audit(page, item, '[role=dialog]');
    await page.keyboard.press('Escape');
    await expect(page.getByRole('dialog')).toBeHidden();
  }

  await app.choose('Module', 'View Module tally');
  await press(app.module('tally'), 'Inside');
  await expect(app.module('tally').locator('.monaco-editor .view-lines')).toHaveCount(2);
  await audit(page, 'Inside a module', IN_FRONT);
  await app.open(file('broken.erl', Buffer.from('-module(broken).\nf() -> .')));
  await expect(page.getByRole('region', { name: 'Edit broken.erl' }).locator('.view-lines')).toBeVisible();
  await audit(page, 'A file with an error', IN_FRONT);
  await page.goto(`#file=${page.url()}a.beamscope`);
  await expect(page.getByRole('dialog')).toBeVisible();
  await audit(page, 'A file on the web', '[role=dialog]');
});

test('axe finds nothing serious in the windows that observe a node', async ({ app, page }) => {
  test.slow();
  await app.open('counter.beam', 'counter.erl', 'counter_sup.beam');
  await app.run('{ok, Top} = counter_sup:start_link(), counter:add(5).');
  await expect(app.output).toContainText('{total,5}');
  const front = page.locator(IN_FRONT);
  const show = async (menu, name, sign) => {
    await app.choose(menu, name);
    await expect(front).toContainText(sign);
  };
  const auditEach = async (...views) => {
    for (const view of views) {
      await press(front, view);
      await audit(page, view, IN_FRONT);
    }
  };

  await show('Observe', 'Processes', 'Reductions');
  await front.getByRole('searchbox').fill('counter_sup');
  await front.getByRole('row').filter({ hasText: 'counter_sup' }).first().click();
  await expect(front.getByRole('complementary')).toContainText('Links');
  await audit(page, 'Processes');
  await auditEach('State', 'Stack');
  for (const [name, sign] of [
    ['Supervision Trees', 'kernel'],
    ['Who Waits for Whom', 'No deadlock'],
    ['Sequence Chart', '{total,5}'],
    ['Profile', 'erl_eval:'],
    ['Memory', 'Largest'],
  ]) {
    await show('Observe', name, sign);
    await audit(page, name, IN_FRONT);
  }
  await auditEach('Allocators');
  await show('Observe', 'Tables', 'ac_tab');
  await front.getByText('ac_tab').click();
  await expect(front.getByRole('treeitem').first()).toBeVisible();
  await audit(page, 'Tables', IN_FRONT);
  await auditEach('Timers', 'Ports', 'Run queues');

  await app.choose('Observe', 'Trace');
  await front.getByRole('textbox', { name: 'Patterns' }).fill('counter -> return;stack');
  await page.keyboard.press('Enter');
  await app.run('counter:add(1).');
  await page.getByRole('tree', { name: 'Traced events' }).getByRole('treeitem').first().click();
  await audit(page, 'Trace', IN_FRONT);
  await app.choose('Time', 'Explore Schedules');
  await front.getByLabel('Seeds', { exact: true }).fill('2');
  await press(front, 'Explore');
  await expect(front.getByRole('button', { name: /Debug seed/ }).first()).toBeVisible();
  await audit(page, 'Explore Schedules', IN_FRONT);

  await app.choose('Windows', 'Shell');
  await app.run('halt("Enough").');
  await press(page, 'Open the crash dump');
  await expect(page.getByRole('region', { name: 'Crash Dump' })).toContainText('Enough');
  await audit(page, 'Crash Dump');
});
