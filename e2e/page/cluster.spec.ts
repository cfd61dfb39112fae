import { expect } from '@playwright/test';
import { test } from './app.ts';
import { audit } from './audit.ts';

test('the netsplit example: a stop on the second node, and a step back over the cut', async ({ app }) => {
  const { page } = app;
  const cluster = page.getByRole('region', { name: 'Cluster', exact: true });
  const connection = cluster.getByRole('listitem', { name: 'main and standby' });
  const showCluster = () => page.getByRole('tab', { name: 'Cluster' }).click();

  await page.getByRole('button', { name: 'A netsplit' }).click();
  // The command needs the second node, so it must not be offered before that is there.
  await page.waitForFunction(() => document.activeElement.value?.startsWith('seats:'));
  await page.keyboard.press('Enter');
  await expect(app.output).toContainText('{seat,1}');
  await expect(connection).toContainText(/standby\s+connected/);

  await connection.getByRole('button', { name: 'Cut' }).click();
  await app.expectStop('seats', 37);
  await expect(app.binding('Next')).toHaveText('Next 2');
  await expect(app.monitor.getByRole('row', { name: /standby office no_conn/ })).toBeVisible();

  await app.order('Step Back');
  await expect(app.monitor.getByRole('row', { name: /standby office break/ })).toBeVisible();
  await showCluster();
  await expect(connection.getByRole('button', { name: 'Cut' })).toBeVisible();
  await page.getByRole('button', { name: 'Return to present' }).click();
  await showCluster();
  await expect(connection.getByRole('button', { name: 'Connect' })).toBeVisible();

  await page.keyboard.press('F8');
  await app.run('seats:book().');
  await expect(app.output).toContainText('{seat,2}');
  await showCluster();
  await cluster.getByRole('listitem', { name: 'standby@localhost' }).getByRole('button', { name: 'Shell' }).click();
  await app.run('{node(), seats:book()}.');
  await expect(app.output).toContainText('{standby@localhost,{seat,2}}');

  await cluster.getByRole('textbox', { name: 'Name of the new node' }).fill('a b');
  await cluster.getByRole('button', { name: 'Add Node' }).click();
  await expect(app.alert).toContainText('A node cannot be called a b');
  await cluster.getByRole('textbox', { name: 'Name of the new node' }).fill('');
  await cluster.getByRole('button', { name: 'Add Node' }).click();
  const delay = cluster.getByRole('listitem', { name: 'standby and node2' }).getByLabel('Delay');
  await delay.fill('200');
  await delay.press('Enter');
  await expect(cluster.getByText('200 ms')).toBeVisible();
  await audit(page, 'Cluster');
  await cluster.getByRole('listitem', { name: 'standby@localhost' }).getByRole('button', { name: 'Kill' }).click();
  await expect(cluster.getByRole('listitem', { name: 'standby@localhost' })).toContainText('Down');

  await app.choose('Observe', 'Processes');
  await page.getByRole('combobox', { name: 'Node' }).selectOption('node2@localhost');
  await page
    .getByRole('searchbox', { name: /Filter/ })
    .last()
    .fill('init');
  await expect(page.getByRole('row', { name: /^<0\.\d{3}\.0> init / })).toBeVisible();
});
