import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { test } from './app.ts';

test('traces, charts and profiles a server, and each leads to its moment', async ({ app }) => {
  const { page } = app;
  await app.open('counter.beam', 'counter.erl', 'counter_sup.beam', 'tally.beam', 'tally.erl');
  await expect(app.module('counter')).toBeVisible();

  await test.step('Trace', async () => {
    await app.choose('Observe', 'Trace');
    const patterns = page.getByRole('textbox', { name: 'Patterns' });
    await patterns.fill('counter:add -> return\ntally:loop/x');
    await patterns.press('Enter');
    await expect(app.alert).toContainText('expected an arity');
    await expect(app.alert.locator('mark')).toHaveText('x');
    await patterns.fill('counter:add -> return\ntally:run -> return\ntally:square(N) when N > 2 -> return;stack');
    await patterns.press('Enter');
    await expect(page.getByText('Tracing 3 functions: 0 events')).toBeVisible();
    await app.run(
      "counter_sup:start_link(), counter:add(5), catch tally:run([2, 3, '<b>']), counter ! '</text><script>', ok.",
    );
    const rows = page.getByRole('tree', { name: 'Traced events' }).getByRole('treeitem');
    await expect(rows).toHaveText([
      /add\(5\) → \{total,5\}/,
      /run\(.*raised error:badarith/,
      /square\(3\) → 9/,
      /square\('<b>'\) raised/,
    ]);
    await rows.nth(2).click();
    await expect(page.getByRole('complementary', { name: 'Chosen event' })).toContainText('tally:loop/3 line 15');
    await page.getByRole('button', { name: 'Go to this moment' }).click();
    await app.expectStop('tally', 20);
    await page.getByRole('button', { name: 'Return to present' }).click();
  });

  await test.step('Sequence Chart', async () => {
    await app.choose('Observe', 'Sequence Chart');
    const chart = page.getByRole('region', { name: 'Sequence Chart' });
    await expect(chart.getByRole('button', { name: /reply \{total,5\}/ })).toBeVisible();
    const downloading = page.waitForEvent('download');
    await chart.getByRole('button', { name: 'Export as SVG' }).click();
    const svg = readFileSync(await (await downloading).path(), 'utf8');
    const texts = await page.evaluate(
      (source) =>
        [...new DOMParser().parseFromString(source, 'image/svg+xml').querySelectorAll('text')].map(
          (each) => each.textContent,
        ),
      svg,
    );
    expect(texts).toEqual(expect.arrayContaining(['counter', 'call {add,5}', "'</text><script>'"]));

    await app.run('[counter:add(1) || _ <- lists:seq(1, 5000)], done.');
    await chart.getByRole('textbox', { name: 'Filter the chart' }).fill('add');
    await expect(chart.getByRole('status')).toContainText('10,002 events');
    expect(await chart.getByRole('button').count()).toBeLessThan(100);
    await chart.getByRole('button', { name: /call \{add,5\}/ }).click();
    await app.expectStop('counter', 10);
    await page.getByRole('button', { name: 'Return to present' }).click();
  });

  await test.step('Profile', async () => {
    await app.choose('Observe', 'Profile');
    const flames = page.getByRole('region', { name: 'Flame graph' });
    await expect(flames.getByRole('button', { name: 'counter:handle_call/3' })).toBeVisible();
    await flames.getByRole('button', { name: 'counter:handle_call/3' }).click();
    await page.getByRole('button', { name: 'Show its source' }).click();
    await expect(app.module('counter')).toBeVisible();
  });
});
