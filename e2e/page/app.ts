import { readFileSync } from 'node:fs';
import { test as base, expect } from '@playwright/test';
import { COMPILED, SOURCES } from './compile-fixtures.ts';

export const fixture = (name) => readFileSync(`${name.endsWith('.beam') ? COMPILED : SOURCES}/${name}`);
export const file = (name, buffer = fixture(name)) => ({ name, buffer, mimeType: 'application/octet-stream' });

/** The page, by its accessible names. */
export class App {
  constructor(page) {
    this.page = page;
    this.monitor = page.getByRole('region', { name: 'Monitor' });
    this.attach = page.getByRole('region', { name: /^Attach Process <0\.\d+\.0>$/ });
    this.input = page.getByRole('textbox', { name: 'Shell input' });
    this.output = page.getByRole('log', { name: 'Shell output' });
    this.dialog = page.getByRole('dialog', { name: 'Breakpoint' });
    this.alert = page.getByRole('alert');
  }

  module(name) {
    return this.page.getByRole('region', { name: `View Module ${name}`, exact: true });
  }

  open(...files) {
    return this.page
      .getByLabel('Open files')
      .setInputFiles(files.map((each) => (typeof each === 'string' ? file(each) : each)));
  }

  async run(command) {
    await this.input.fill(command);
    await this.input.press('Enter');
  }

  async addBreakpoint(module, line, condition = '') {
    await this.monitor.getByRole('button', { name: 'Add breakpoint' }).click();
    await this.dialog.getByLabel('Module').fill(module);
    await this.dialog.getByLabel('Line').fill(String(line));
    await this.dialog.getByLabel('Condition').fill(condition);
    await this.dialog.getByRole('button', { name: 'Set' }).click();
  }

  lineNumber(window, line) {
    return window.locator('.line-numbers').getByText(String(line), { exact: true });
  }

  /** The text that is drawn beside a line number. Monaco keeps its lines in no order, so this goes by position. */
  async codeAt(window, line) {
    const top = await this.lineNumber(window, line).evaluate((number) => number.parentElement.style.top);
    const text = await window
      .locator(`.view-line[style*="top:${top}"], .view-line[style*="top: ${top}"]`)
      .textContent();
    return text.replaceAll('\u00a0', ' ');
  }

  order(name) {
    return this.attach.getByRole('button', { name, exact: true }).click();
  }

  expectStop(module, line) {
    return expect(this.attach.getByText(`Stopped at ${module}, line ${line}`, { exact: true })).toBeVisible();
  }

  binding(name) {
    return this.attach
      .getByRole('region', { name: 'Bindings' })
      .getByRole('treeitem')
      .filter({ hasText: new RegExp(`^${name} `) });
  }

  /** An item of a menu. Its name may go on with its keys. */
  async choose(menu, item) {
    await this.page.getByRole('menuitem', { name: menu, exact: true }).click();
    await this.page.locator('[role=menu] [role^=menuitem]').filter({ hasText: item }).first().click();
  }

  async share() {
    await this.page.getByRole('button', { name: 'Share' }).click();
    return this.page.getByRole('textbox', { name: 'Share link' }).inputValue();
  }
}

/** Each test starts on the empty page, and fails if the page throws or goes against its security policy. */
export const test = base.extend({
  async app({ page }, use) {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
    await page.goto('./');
    await use(new App(page));
    expect(errors).toEqual([]);
  },
  /** Opens an address in a browser profile that has seen nothing. */
  async openFresh({ browser }, use) {
    const context = await browser.newContext();
    await use(async (address) => {
      const page = await context.newPage();
      await page.goto(address);
      return new App(page);
    });
    await context.close();
  },
});
