// pnpm pictures: takes the manual's pictures of the built page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium, type Page } from '@playwright/test';
import { findChromium } from './support/browsers.ts';
import { inProject } from './support/places.ts';

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).first().click();
const sees = (page: Page, text: string) => page.getByText(text).filter({ visible: true }).first().waitFor();

async function runExample(page: Page, title: string, sign: string): Promise<void> {
  await page.getByRole('button', { name: title }).click();
  await page.getByRole('textbox', { name: 'Shell input' }).filter({ hasText: /\S/ }).press('Enter');
  await sees(page, sign);
  await press(page, 'Dismiss');
}

const SCENES: Record<string, (page: Page) => Promise<unknown>> = {
  async debugger(page) {
    await runExample(page, 'A supervised server', 'Stopped at bank, line 23');
    await press(page, 'Next');
    await sees(page, 'Stopped at bank, line 24');
  },
  async breakpoint(page) {
    await runExample(page, 'A wrong total', 'Stopped at orders, line 17');
    await page.locator('.line-numbers').getByText('17').filter({ visible: true }).click({ button: 'right' });
    await page.getByRole('dialog').waitFor();
  },
  async 'time-travel'(page) {
    await runExample(page, 'A crashing worker', 'Stopped at meter, line 29');
    await press(page, 'Step Back');
    await sees(page, 'Stopped at meter, line 25');
  },
  async 'sequence-chart'(page) {
    await runExample(page, 'A crashing worker', 'Stopped at meter, line 29');
    await press(page, 'Continue');
    await sees(page, 'child_type');
    await page.getByRole('menuitem', { name: 'Observe' }).click();
    await page.getByRole('menuitem', { name: 'Sequence Chart' }).click();
    await sees(page, 'cast {line');
    await page.getByRole('log', { name: 'Shell output' }).getByText('readings are lost').scrollIntoViewIfNeeded();
  },
  async cluster(page) {
    await runExample(page, 'A netsplit', '{seat,1}');
    await press(page, 'Add Node');
    const delay = page.getByRole('listitem', { name: 'standby and node2' }).getByLabel('Delay');
    await delay.fill('200');
    await delay.blur();
    await sees(page, '200 ms');
  },
};

const server = spawn(process.execPath, [inProject('apps/cli/bin/beamscope.js'), '--no-open', '--port', '0']);
try {
  const address = String(await once(server.stdout, 'data')).match(/http\S+/)?.[0] ?? '';
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-lcd-text'] });
  for (const [name, arrange] of Object.entries(SCENES)) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, serviceWorkers: 'block' });
    await page.goto(address);
    await arrange(page);
    await page.mouse.move(0, 0);
    // The editor draws its values, and the session is saved, a moment later.
    await page.waitForTimeout(2000);
    const dialog = page.getByRole('dialog');
    await ((await dialog.isVisible()) ? dialog : page).screenshot({ path: inProject(`docs/images/${name}.png`) });
    await page.close();
  }
  await browser.close();
} finally {
  server.kill();
}
