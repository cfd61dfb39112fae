import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { inProject } from '../../scripts/support/places.ts';
import { App } from './app.ts';
import { serveFiles } from './file-server.ts';

test.use({ serviceWorkers: 'allow' });

const built = (name) => readFileSync(inProject('dist', name));
const versionOf = (page) => page.locator('meta[name=beamscope-version]').getAttribute('content');

/** A later build, in which every asset has another name and the old ones are gone. */
function later(label) {
  const version = /name="beamscope-version" content="(\w+)"/.exec(built('index.html'))[1];
  const names = new RegExp([version, ...readdirSync(inProject('dist/assets'))].join('|'), 'g');
  return (name) => {
    if (name.startsWith('assets/') && !name.includes(label)) throw new Error('It is gone');
    const contents = built(name.replace(label, ''));
    return /\.(html|js|css)$/.test(name) ? contents.toString().replace(names, `${label}$&`) : contents;
  };
}

/** The versions whose files are all kept. */
const keptVersions = (page) =>
  page.evaluate(async () => {
    const { installing, waiting, active } = (await navigator.serviceWorker.getRegistration()) ?? {};
    if (installing || waiting || active?.state !== 'activated') return [];
    return (await caches.keys()).filter((name) => name.startsWith('beamscope ')).map((name) => name.split(' ').at(-1));
  });

const expectKept = (page, versions) => expect.poll(() => keptVersions(page)).toEqual(versions);

async function expectWindow(app, name) {
  await app.choose('Observe', name);
  await expect(app.page.getByRole('region', { name }).getByRole('button').first()).toBeVisible();
}

test('under a sub-path of a plain server, the site works offline and through updates', async ({ page, context }) => {
  test.slow();
  let read = built;
  const server = await serveFiles('/tools/beamscope/', (name) => read(name));
  const app = new App(page);
  try {
    await page.goto(server.address);
    const first = await versionOf(page);
    await app.run('erl_syntax:type(erl_syntax:underscore()).');
    await expect(app.output).toContainText(/\.\s+underscore/);
    await expectKept(page, [first]);

    await test.step('after one visit it compiles and debugs without the server', async () => {
      await expect.poll(() => page.evaluate('caches.keys().then(String)')).toContain('beamscope-packs');
      server.stop();
      await page.goto(`${server.address}?again`);
      await app.open('tally.erl');
      await expect(app.module('tally')).toContainText('{done,');
      await app.addBreakpoint('tally', 15);
      await app.run('{erl_syntax:type(erl_syntax:nil()), tally:run([3])}.');
      await app.expectStop('tally', 15);
      await expect(app.binding('N')).toHaveText('N 3');
      await app.order('Continue');
      await expect(app.output).toContainText('{nil,{done,9}}');
      await expect(app.alert).toHaveCount(0);
    });

    await test.step('a part of OTP that was never used waits for the server', async () => {
      await app.run('{xmerl_lib:is_name("a"), tally:run([5])}.');
      await expect(app.alert).toContainText(/xmerl.* is not kept for use offline/);
      await server.resume();
      await expect(app.binding('N').last()).toHaveText('N 5');
    });

    await test.step('an open page keeps its own version beside a new one', async () => {
      read = later('second-');
      const other = await context.newPage();
      await other.goto(server.address);
      expect(await versionOf(other)).toBe(`second-${first}`);
      await expectKept(other, [first, `second-${first}`]);
      await other.close();
      await expectWindow(app, 'Memory');
      await expect(app.alert).toHaveCount(0);
    });

    await test.step('a reload takes the newest, with the saved work, and the old ones go', async () => {
      read = later('third-');
      await page.reload();
      await expect(app.binding('N').last()).toHaveText('N 5');
      expect(await versionOf(page)).toBe(`third-${first}`);
      await expectKept(page, [`third-${first}`]);
    });
  } finally {
    server.stop();
  }
});

test.describe('without a service worker', () => {
  test.use({ serviceWorkers: 'block' });

  test('a page whose files have gone says so, and goes on', async ({ page }) => {
    let read = built;
    const server = await serveFiles('/', (name) => read(name));
    const app = new App(page);
    try {
      await page.goto(server.address);
      await expect(app.output).toContainText('Eshell');
      read = later('second-');
      await app.choose('Observe', 'Memory');
      await expect(app.alert).toContainText('Part of the page could not be fetched');
      await app.run('6 * 7.');
      await expect(app.output).toContainText('42');
    } finally {
      server.stop();
    }
  });
});
