import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { test } from './app.ts';
import { SOURCES } from './compile-fixtures.ts';

const button = (within, name) => within.getByRole('button', { name, exact: true });

async function typeAt(app, window, line, text) {
  // A number that the editor is just drawing anew has no box.
  await expect(async () => {
    const { x, y } = await app.lineNumber(window, line).boundingBox();
    await app.page.mouse.click(x + 60, y + 8);
  }).toPass();
  await app.page.keyboard.press('End');
  await app.page.keyboard.type(text);
}

async function downloaded(app, window, name) {
  await button(window, 'Download').click();
  const [download] = await Promise.all([
    app.page.waitForEvent('download'),
    app.page.getByRole('menuitem', { name }).click(),
  ]);
  expect(download.suggestedFilename()).toBe(name);
  return readFileSync(await download.path());
}

test('a project is opened, tested, edited, looked into and downloaded', async ({ app, page }) => {
  const shop = app.module('shop');
  await test.step('its folder is compiled, and its tests run with one click', async () => {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Choose a folder…').click()]);
    await chooser.setFiles(`${SOURCES}/shop`);
    await expect(shop.getByRole('combobox', { name: 'File' })).toContainText('shop/src/shop.erl');
    await button(shop, 'Run tests').click();
    await expect(app.output).toContainText('Test passed.');
    await app.run('1> application:start(shop)');
    await expect(app.output).toContainText('2> application:start(shop).\nok');
  });

  await test.step('an error is marked in place, and the old code stays', async () => {
    await app.lineNumber(shop, 8).click();
    await expect(app.monitor.getByText('shop:8')).toBeVisible();
    await typeAt(app, shop, 5, '\nFee = Unknown,');
    await expect(shop.getByText('edited')).toBeVisible();
    await page.keyboard.press('Control+S');
    await expect(shop.getByRole('alert')).toHaveText('1 error. The node still runs the last version that compiled.');
    await expect(shop.getByRole('region', { name: 'Errors and warnings' })).toContainText(
      "variable 'Unknown' is unbound",
    );
    await expect(shop.locator('.squiggly-error')).toHaveCount(1);
  });

  await test.step('the corrected code is loaded, and its breakpoint has followed its line', async () => {
    // The cursor is at the error.
    await page.keyboard.press('Shift+End');
    await page.keyboard.type('1,');
    await button(shop, 'Compile').click();
    await expect(app.monitor.getByText('shop:9')).toBeVisible();
    await expect(shop.locator('.squiggly-warning')).toHaveCount(1);
    await expect(shop.getByText('edited')).toBeHidden();
    expect(String(await downloaded(app, shop, 'shop.erl'))).toContain('total(Prices) ->\n    Fee = 1,\n');
    expect(String(await downloaded(app, shop, 'shop.beam'))).toMatch(/^FOR1/);
  });

  await test.step("the compiler's stages are linked to the source", async () => {
    await button(shop, 'Inside').click();
    const inside = shop.getByRole('region', { name: 'Inside the module' });
    await typeAt(app, shop.locator('.module-panes > .code-view'), 8, '');
    await expect(inside.locator('.line-linked').first()).toBeVisible();
    await inside.getByRole('tab', { name: 'Core' }).click();
    await expect(inside.locator('.line-linked').first()).toBeVisible();
    await inside.getByRole('tab', { name: 'Chunks' }).click();
    await expect(inside).toContainText(/Dbgi\s+\d+\sbytes/);
    await button(shop, 'Inside').click();
  });

  await test.step('an included file holds a breakpoint, and shows when a process stops in it', async () => {
    await shop.getByRole('combobox', { name: 'File' }).selectOption({ label: 'shop.hrl' });
    await expect(shop).toContainText(/Price\sdiv\s5/);
    await app.lineNumber(shop, 4).click();
    await expect(app.monitor.getByText('shop.hrl:4')).toBeVisible();
    await app.run('shop:total([10]).');
    await app.expectStop('shop', 9);
    await app.order('Continue');
    await app.expectStop('shop.hrl', 4);
    await expect(app.attach.getByText('shop/include/shop.hrl, which shop includes.')).toBeVisible();
    expect(await app.codeAt(app.attach, 4)).toContain('Price + Price div 5.');
  });
});

test('modules are chosen in the Interpret dialog, and written or recompiled in the page', async ({
  app,
  page,
  openFresh,
}) => {
  await app.open('stripped.beam', 'stripped.erl');
  await expect(app.module('stripped')).toContainText(/answer\/0\s+%\sexported/);
  const dialog = page.getByRole('dialog', { name: 'Interpret' });
  await test.step('a module that cannot be interpreted says why', async () => {
    await button(app.monitor, 'Interpret…').click();
    await expect(dialog.getByRole('checkbox', { name: 'stripped' })).toBeDisabled();
    await expect(dialog).toContainText('stripped.beam has no debug information');
  });

  await test.step("one of OTP's is debugged, with its source", async () => {
    await dialog.getByRole('searchbox').fill('queue');
    await dialog.getByRole('checkbox', { name: 'queue', exact: true }).click();
    await expect(dialog.getByRole('checkbox', { name: 'queue', exact: true })).toBeChecked();
    await button(dialog, 'View queue').click();
    await expect(app.module('queue')).toContainText('%CopyrightBegin%');
    await app.run('lists:member(queue, int:interpreted()).');
    await expect(app.output).toContainText('true');
  });

  await test.step('a module without debug information is recompiled from its source', async () => {
    await button(app.monitor, 'stripped').click();
    await button(app.module('stripped'), 'Recompile stripped.erl').click();
    await expect(app.monitor.getByText('not debugged')).toBeHidden();
    await expect(app.lineNumber(app.module('stripped'), 5)).toBeVisible();
  });

  await test.step('a new file becomes a module, and a draft travels in a link', async () => {
    await button(app.monitor, 'New file').click();
    await page.getByRole('dialog', { name: 'New file' }).getByLabel('Name').fill('fresh');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('region', { name: 'Edit fresh.erl' })).toContainText('-module(fresh).');
    await page.keyboard.press('Control+S');
    await typeAt(app, app.module('fresh'), 1, ' % Not compiled yet');
    await expect(app.module('fresh').getByText('edited')).toBeVisible();
    const other = await openFresh(await app.share());
    await expect(other.module('fresh')).toContainText(/%\sNot\scompiled\syet/);
  });
});

test('Elixir is stepped in its source, from a dropped folder and IEx', async ({ app, page, openFresh }) => {
  // Only the browser's own protocol can drop a folder.
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [`${SOURCES}/basket`], dragOperationsMask: 1 };
  await expect(app.output).toContainText('Eshell');
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await browser.send('Input.dispatchDragEvent', { type, x: 700, y: 300, data });
  const basket = app.module('Elixir.Basket');
  await app.lineNumber(basket, 6).click();
  await expect(app.monitor.getByText('Basket.Item:6')).toBeVisible();
  await app.lineNumber(basket, 6).click();
  await app.addBreakpoint('Basket', 16, 'discount in 1..9');
  await button(app.monitor, 'Run Elixir.Basket:total/1').click();
  await expect(app.input).toHaveValue('Basket.total()');
  await page.keyboard.type('7\n');
  await app.expectStop('Basket', 16);
  await expect(app.binding('items')).toContainText('[%Basket.Item{name: "tea", price: 30}');
  await expect(app.attach.locator('.inline-value').getByText(/piped\sin:\s\[60,\s10\]/)).toBeVisible();
  await app.order('Next');
  await expect(app.binding('total')).toContainText('70');
  await button(app.attach, 'Watch').click();
  await button(app.attach, 'Add watch').click();
  await page.keyboard.type('total * 2\n');
  await expect(app.attach.getByRole('tree', { name: 'total * 2' })).toContainText('140');
  await app.order('Next');
  await expect(app.binding('total')).toContainText('63');
  await expect(app.attach.getByRole('tree', { name: 'total * 2' })).toContainText('126');
  await button(app.attach, 'Bindings').click();
  await expect(app.binding('total')).toBeHidden();
  await app.order('Continue');
  await expect(app.output).toContainText('iex(1)> Basket.total(7)\n{:ok, 63}');

  await button(page, 'Shell 1').click();
  await app.run('1> Sum = 20 + 1\n21\n(a@host)2> Sum * 2.');
  await expect(app.output).toContainText('2> Sum * 2.\n42');
  await app.run('iex(1)> sum = 1 + 1\n2\niex(2)> {:sum, sum}');
  await expect(app.output).toContainText('{:sum, 2}');
  // A link opens on the shell that was in use, which is not the first.
  await expect((await openFresh(await app.share())).output).toContainText('{:sum, 2}');
});
