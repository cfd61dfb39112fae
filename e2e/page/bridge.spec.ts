import { expect, test } from '@playwright/test';
import { COOKIE, startRealNode, startServer } from '../support/real-node.ts';
import { App } from './app.ts';
import { COMPILED } from './compile-fixtures.ts';

const NODE = 'real@127.0.0.1';
const COUNT = `erpc:call('${NODE}', ets, update_counter, [calls, count, 1, {count, 0}])`;

test('the page reaches a real node through the bridge, and a link to it does not', async ({ page }) => {
  const real = await startRealNode(NODE, [
    '-pa',
    COMPILED,
    '-eval',
    'ets:new(calls, [named_table, public]), timer:sleep(infinity).',
  ]);
  const server = await startServer(['--connect', NODE, '--cookie', COOKIE], real.environment);
  try {
    await page.goto(server.address);
    const app = new App(page);
    const entry = page.getByRole('group', { name: NODE });
    const showCluster = () => app.choose('Observe', 'Cluster');
    await expect(entry.getByRole('button', { name: 'Disconnect' })).toBeVisible();
    expect(page.url()).not.toContain('#');
    await app.run(`{calls, ${COUNT}, nodes(), nodes(hidden)}.`);
    await expect(app.output).toContainText(`{calls,1,[],['${NODE}']}`);

    await entry.getByLabel('Module to fetch').fill('absent');
    await entry.getByRole('button', { name: 'Fetch' }).click();
    await expect(app.alert).toContainText('Its code path has no such module');
    await entry.getByLabel('Module to fetch').fill('tally');
    await entry.getByRole('button', { name: 'Fetch' }).click();
    await expect(app.module('tally')).toBeVisible();
    await app.addBreakpoint('tally', 20);
    await app.run(`tally:run([${COUNT}]).`);
    await expect(app.binding('N')).toHaveText('N 2');
    await app.order('Step Back');
    await page.getByRole('button', { name: 'Return to present' }).click();
    await app.order('Continue');

    await showCluster();
    await page.getByRole('button', { name: 'Remote shell' }).click();
    await expect(page.getByText(`(${NODE})1>`)).toBeVisible();
    await app.run('{node(), ets:lookup(calls, count), erlang:get_cookie()}.');
    await expect(app.output).toContainText(`{'${NODE}',[{count,2}],'********************'}`);

    const link = await app.share();
    await expect(app.alert.filter({ hasText: `It includes all that ${NODE} sent` })).toBeVisible();
    await page.keyboard.press('Escape');
    await page.goto(link);
    await expect(app.output).toContainText('{calls,1,');
    for (const isReloaded of [false, true]) {
      if (isReloaded)
        await expect(page.getByText('Saved', { exact: true }))
          .toBeVisible()
          .then(() => page.reload());
      await expect(app.module('tally')).toBeVisible();
      await showCluster();
      await entry.getByRole('button', { name: 'Connect' }).click();
      await expect(app.alert).toContainText('This session came from a link');
    }
    await app.run(`{refused, element(2, catch ${COUNT})}.`);
    await expect(app.output).toContainText('{refused,{{erpc,noconnection}');

    await app.choose('Module', 'New Session');
    await showCluster();
    await entry.getByRole('button', { name: 'Connect' }).click();
    await expect(entry.getByRole('button', { name: 'Disconnect' })).toBeVisible();
    await app.run(`{calls, ${COUNT}}.`);
    await expect(app.output).toContainText('{calls,3}');
  } finally {
    server.stop();
    real.stop();
  }
});
