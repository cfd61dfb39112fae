// Playwright drives only its own build of Firefox, so this goes through WebDriver BiDi.
import { expect, test } from '@playwright/test';
import { launch } from 'puppeteer-core';
import { findFirefox } from '../../scripts/support/browsers.ts';
import { COMPILED, SOURCES } from './compile-fixtures.ts';

const BINDINGS = '[role=tree]';

test('the main job passes in Firefox', async ({ baseURL }) => {
  test.slow();
  await using firefox = await launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    defaultViewport: { width: 1280, height: 720 },
  });
  let tab = await firefox.newPage();
  const errors = [];
  tab.on('pageerror', (error) => errors.push(error));
  const textsIn = (selector) => tab.$$eval(selector, (all) => all.map((each) => each.textContent).join('\n'));
  const sees = (selector, text) => expect.poll(() => textsIn(selector), { timeout: 90_000 }).toContain(text);
  const stopsAt = (line) => sees('.process-status', `Stopped at tally, line ${line}`);
  const press = (name) =>
    tab
      .locator(`::-p-xpath(//button[normalize-space()="${name}" or @title="${name}" or @aria-label="${name}"])`)
      .click();

  await tab.goto(baseURL);
  await (await tab.waitForSelector('#open-files')).uploadFile(`${COMPILED}/tally.beam`, `${SOURCES}/tally.erl`);
  await sees('.view-lines', 'Numbers');
  await tab.locator('::-p-xpath(//div[contains(@class, "line-numbers")][.="15"])').click();
  await sees('[aria-label=Monitor]', 'tally:15');
  await tab.type('[aria-label="Shell input"]', 'tally:run([2, 3]).');
  await tab.keyboard.press('Enter');
  await stopsAt(15);
  await sees(BINDINGS, 'N 2');
  await press('Step');
  await stopsAt(20);
  await tab.keyboard.press('F10');
  await stopsAt(21);
  await sees(BINDINGS, 'Product 4');
  await press('Step Back');
  await stopsAt(20);
  await press('Return to present');
  await stopsAt(21);
  await press('Continue');
  await sees(BINDINGS, 'N 3');

  await press('Share');
  const link = await (await tab.waitForSelector('[aria-label="Share link"]')).evaluate(({ value }) => value);
  tab = await firefox.newPage();
  await tab.goto(link);
  await stopsAt(15);
  await sees(BINDINGS, 'N 3');
  await press('Continue');
  await sees('[role=log]', '{done,13}');
  expect([await textsIn('[role=alert]'), errors]).toEqual(['', []]);
});
