import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect } from '@playwright/test';
import { launch } from 'puppeteer-core';
import { findFirefox } from '../../scripts/support/browsers.ts';
import { App, file, test } from './app.ts';
import { audit } from './audit.ts';

const saved = (app) => app.page.getByRole('button', { name: 'Saved', exact: true });
const sessions = (app) => app.page.getByRole('dialog', { name: 'Saved sessions' });

/** Waits until some saved session has that many steps, and is in the past or not. */
async function untilSaved({ page }, stepCount, isPast) {
  const read = () =>
    new Promise((resolve) => {
      indexedDB.open('beamscope').onsuccess = ({ target: { result: database } }) => {
        database.transaction('headers').objectStore('headers').getAll().onsuccess = ({ target }) => {
          database.close();
          resolve(target.result.map(({ header }) => JSON.parse(new TextDecoder().decode(header))));
        };
      };
    });
  const gist = ({ commands, view }) => [
    commands.filter(({ command }) => command.kind === 'order').length,
    view !== undefined,
  ];
  await expect.poll(async () => (await page.evaluate(read)).map(gist)).toContainEqual([stepCount, isPast]);
}

async function stopInTally(app) {
  await app.open('tally.beam', 'tally.erl');
  await app.addBreakpoint('tally', 15);
  await app.run('tally:run([2, 3]).');
  await app.expectStop('tally', 15);
}

test('work outlives a reload, a dead worker and a second tab, and can be renamed and deleted', async ({
  app,
  context,
}) => {
  const { page } = app;
  await stopInTally(app);
  await app.order('Next');
  await app.expectStop('tally', 16);
  await untilSaved(app, 1, false);
  await page.reload();
  await app.expectStop('tally', 16);
  await app.order('Step Back');
  await app.expectStop('tally', 15);
  await untilSaved(app, 1, true);

  await page
    .workers()
    .find((worker) => /assets\/worker/.test(worker.url()))
    .evaluate(() => void setTimeout(close));
  await page.getByRole('button', { name: 'Recover' }).click();
  await page.getByRole('button', { name: 'Return to present' }).click();
  await app.expectStop('tally', 16);
  await expect(app.monitor).toContainText('{tally,16}');
  await untilSaved(app, 1, false);

  const other = new App(await context.newPage());
  await other.page.goto(page.url());
  await other.page.getByRole('button', { name: 'tally', exact: true }).click();
  await other.order('Next');
  await other.expectStop('tally', 17);
  await untilSaved(other, 2, false);
  await other.page.close();
  await app.order('Continue');
  await expect(page.getByText('Saved as a copy')).toBeVisible();

  await saved(app).click();
  const rows = sessions(app).getByRole('listitem');
  await expect(rows).toHaveCount(2);
  await rows.last().getByRole('button', { name: 'Rename tally' }).click();
  await page.getByRole('textbox', { name: 'Session name' }).fill('<b>the other</b>');
  await page.keyboard.press('Enter');
  await rows.last().getByRole('button', { name: '<b>the other</b>', exact: true }).click();
  await app.expectStop('tally', 17);

  await saved(app).click();
  await sessions(app).getByRole('button', { name: 'Delete tally' }).click();
  await sessions(app).getByRole('button', { name: 'Delete', exact: true }).click();
  await expect(rows).toHaveText([/the other/]);
});

test('a full disk is reported, and nothing is replaced unasked while it lasts', async ({ app, context }) => {
  const { page } = app;
  const devTools = await context.newCDPSession(page);
  const { origin } = new URL(page.url());
  await devTools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
  await page.reload();
  await app.open('tally.beam');
  await expect(app.alert).toContainText('the disk is full');
  await app.choose('Module', 'New Session');
  await expect(page.getByRole('dialog')).toBeVisible();
  await audit(page, 'Replacing a session', '[role=dialog]');
  await page.getByRole('dialog', { name: 'Replace this session?' }).getByRole('button', { name: 'Cancel' }).click();
  await devTools.send('Storage.overrideQuotaForOrigin', { origin });
  await expect(saved(app)).toBeVisible();
});

test('a session goes as a link, a file or a file on the web, and replays exactly in Node.js and Firefox', async ({
  app,
  openFresh,
}) => {
  const { page } = app;
  await app.open('greeter.beam', 'greeter.erl');
  await app.addBreakpoint('greeter', 13);
  await app.run('greeter:start().');
  await app.expectStop('greeter', 13);
  const values = await Promise.all(
    ['Luck', 'Time', 'Sine'].map(async (name) => /[\d.]+$/.exec(await app.binding(name).innerText())[0]),
  );

  const plain = await app.share();
  await expect(page.getByRole('list', { name: 'What takes the room' })).toContainText('greeter.beam');
  await page.getByRole('textbox', { name: 'Note' }).fill('Look at <i>Luck</i>');
  await expect(page.getByRole('textbox', { name: 'Share link' })).not.toHaveValue(plain);
  const link = await page.getByRole('textbox', { name: 'Share link' }).inputValue();
  const downloading = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save a session file' }).click();
  const path = await (await downloading).path();

  await test.step('in the terminal', () => {
    const { status, stdout } = spawnSync('node', ['apps/cli/bin/beamscope.js', 'replay', path], { encoding: 'utf8' });
    expect(stdout).toContain(`Luck = ${values[0]}\n  Time = ${values[1]}`);
    expect([status, stdout.trimEnd().split('\n').at(-1)]).toEqual([0, 'The replay was exact.']);
  });

  await test.step('in Firefox', async () => {
    const firefox = await launch({
      browser: 'firefox',
      executablePath: findFirefox(),
      defaultViewport: { width: 1280, height: 720 },
    });
    try {
      const tab = await firefox.newPage();
      await tab.goto(link);
      await tab.waitForFunction(() => /Luck\s+\d/.test(document.querySelector('[role=tree]')?.textContent), {
        timeout: 90_000,
      });
      const shown = await tab.evaluate(() => [
        document.querySelector('[role=tree]').textContent,
        document.querySelectorAll('[role=alert]').length,
      ]);
      for (const value of values) expect(shown[0]).toContain(value);
      expect(shown[1]).toBe(0);
    } finally {
      await firefox.close();
    }
  });

  await test.step('from the web, only with consent', async () => {
    let requestCount = 0;
    const server = createServer((_request, response) => {
      requestCount++;
      response.setHeader('Access-Control-Allow-Origin', '*').end(readFileSync(path));
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    await page
      .getByRole('textbox', { name: 'Address of the file' })
      .fill(`http://127.0.0.1:${server.address().port}/a b.beamscope`);
    const reader = await openFresh(await page.getByRole('textbox', { name: 'Link to the file' }).inputValue());
    const agree = reader.page.getByRole('button', { name: 'Fetch and open' });
    await expect(agree).toBeVisible();
    expect(requestCount).toBe(0);
    await agree.click();
    await expect(reader.binding('Luck')).toContainText(values[0]);
    await expect(reader.page.getByRole('note')).toContainText('Look at <i>Luck</i>');
    server.close();
  });

  await test.step('as a file, beside the session that was open', async () => {
    await page.keyboard.press('Escape');
    await app.order('Continue');
    await app.open(file('mine.beamscope', readFileSync(path)));
    await app.expectStop('greeter', 13);
    await saved(app).click();
    await expect(sessions(app).getByRole('listitem')).toHaveCount(2);
  });
});

test('a link whose replay never ends can be stopped, and yields its files', async ({ app, openFresh }) => {
  const reader = await openFresh(
    `${app.page.url()}#${readFileSync('packages/session/test/links/endless.txt', 'utf8')}`,
  );
  await expect(reader.page.getByText(/Replaying the link/)).toBeVisible();
  await reader.page.getByRole('button', { name: 'Cancel' }).click();
  await reader.run('endless:module_info(module).');
  await expect(reader.output).toContainText(/\.\nendless\n/);
});
