import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { test } from './app.ts';

const BASKET = 'stock:basket([{item, apple, 2}, {item, pear, 1}]).';

/** Chooses from a menu at the top of the page, through any submenus. */
async function choose({ page }, ...titles) {
  for (const title of titles) {
    const name = new RegExp(`^${title}( (Ctrl|Shift|F\\d).*)?$`);
    await page.getByRole('menuitem', { name }).or(page.getByRole('menuitemcheckbox', { name })).click();
  }
  await expect(page.getByRole('menu')).toHaveCount(0);
}

const area = ({ attach }, name) => attach.getByRole('region', { name, exact: true });
const set = ({ dialog }) => dialog.getByRole('button', { name: 'Set' }).click();

async function enter(field, text) {
  await field.fill(text);
  await field.press('Enter');
}

test('looking at a stop, changing it, and every way to go on', async ({ app }) => {
  await app.open('stock.erl', 'stock.beam');
  await expect(app.module('stock')).toBeVisible();

  await test.step('a function breakpoint is one in each clause', async () => {
    await choose(app, 'Break', 'Function Break…');
    await app.dialog.getByRole('button', { name: 'price/1' }).click();
    await set(app);
    await expect(app.monitor.getByRole('checkbox')).toHaveCount(3);
    await choose(app, 'Break', 'Disable All Breakpoints');
    await expect(app.monitor.getByRole('checkbox', { checked: true })).toHaveCount(0);
    await choose(app, 'Break', 'Enable All Breakpoints');
    await app.run(BASKET);
    await app.expectStop('stock', 7);
    await choose(app, 'Break', 'Delete All Breakpoints');
  });

  await test.step('frames that are not debugged are folded, and Up and Down pass over them', async () => {
    await app.attach.getByRole('option', { name: '1 frame in lists' }).click();
    await expect(app.attach.getByRole('option', { name: /lists:map\/2 line \d+/ })).toBeVisible();
    await choose(app, 'Process', 'Inspect', 'Up');
    await expect(app.binding('Items')).toBeVisible();
    await choose(app, 'Process', 'Inspect', 'Down');
    await expect(app.binding('Count')).toHaveText('Count 2');
  });

  await test.step('a watch follows an edited binding', async () => {
    await app.attach.getByRole('button', { name: 'Add watch' }).click();
    await enter(app.attach.getByLabel('Watch expression'), 'with_tax(Count * 100)');
    await expect(area(app, 'Watch')).toContainText('220');
    await app.binding('Count').dblclick();
    await enter(app.attach.getByLabel('New value of Count'), '3 +');
    await expect(app.alert).toContainText('does not parse');
    await enter(app.attach.getByLabel('New value of Count'), '3');
    await expect(area(app, 'Watch')).toContainText('330');
  });

  await test.step('Finish shows what was returned, and Step Into Anything enters lists', async () => {
    await app.order('Finish');
    await app.expectStop('stock', 15);
    await expect(area(app, 'Returned')).toContainText('lists:map "Z-"');
    await expect(area(app, 'Watch')).toContainText("variable 'Count' is unbound");
    await choose(app, 'Options', 'Show Printable Lists as Strings');
    await expect(app.binding('Prices')).toHaveText('Prices [90,45]');
    await app.order('Step Into Anything');
    await expect(app.attach.getByText(/^Stopped at lists/)).toBeVisible();
    await expect(app.attach).toContainText(/sum\(L,.0\)/);
    await app.order('Finish');
    await app.expectStop('stock', 16);
  });

  await test.step('Go to Line, Run to Cursor, and the Trace area with a back trace', async () => {
    await choose(app, 'Options', 'Areas', 'Trace Area');
    await choose(app, 'Windows', 'Go to Line…');
    await enter(app.attach.getByRole('textbox', { name: /line/i }), ':21');
    await choose(app, 'Process', 'Run to Cursor');
    await app.expectStop('stock', 21);
    await choose(app, 'Options', 'Back Trace Size…');
    await enter(app.page.getByLabel('Frames', { exact: true }).and(app.page.getByRole('textbox')), '1');
    await choose(app, 'Process', 'Inspect', 'Back Trace');
    await expect(area(app, 'Trace')).toHaveText(
      /\+\+ \(3\) <16> with_tax\(135\).*3 > stock:with_tax\(135\), line 21\s+and \d+ more/s,
    );
  });

  await test.step('Search, Where, hiding an area, and Skip', async () => {
    await choose(app, 'Windows', 'Search…');
    await app.page.keyboard.type('receive stop');
    await expect(app.lineNumber(app.attach, 41)).toBeVisible();
    await app.page.keyboard.press('Escape');
    await choose(app, 'Process', 'Inspect', 'Where');
    await expect(app.lineNumber(app.attach, 21)).toBeVisible();
    await choose(app, 'Options', 'Areas', 'Evaluator Area');
    await expect(area(app, 'Evaluator')).toHaveCount(0);
    await app.order('Skip');
    await app.order('Continue');
    await expect(app.output).toContainText('{total,skipped}');
  });
});

test('an exception leads to its line, and says which part did not fit', async ({ app }) => {
  await app.open('stock.erl', 'stock.beam');
  const clauses = area(app, 'Cause').getByRole('listitem');

  await test.step('after the fact, from the shell', async () => {
    await app.run('stock:basket([{item, apple, 0}]).');
    await app.output.getByRole('link', { name: /stock.erl, line 14/ }).click();
    await expect(app.lineNumber(app.module('stock'), 14)).toHaveClass(/active-line-number/);
    await app.page.getByRole('button', { name: 'See why' }).click();
    await expect(clauses).toHaveText([
      /Count > 0 is false, with Count = 0/,
      /apple is not pear/,
      /has 3 elements, not 2/,
    ]);
    await choose(app, 'Process', 'Refresh');
    await expect(app.attach).toHaveCount(0);
  });

  await test.step('from a crash report, with the bindings of the dead process', async () => {
    await choose(app, 'Options', 'Auto Attach', 'On Exit');
    await app.run('spawn(stock, keeper, [5]) ! {take, all}.');
    await expect(app.output.getByRole('link', { name: /{line,26}/ })).toBeVisible();
    await expect(app.binding('Amount')).toHaveText('Amount all');
    await choose(app, 'Options', 'Auto Attach', 'On Exit');
  });

  await test.step('at the raise', async () => {
    await choose(app, 'Break', 'Exception Break…');
    await app.dialog.getByLabel('Pattern').fill('{badmatch,');
    await set(app);
    await expect(app.alert).toContainText('The pattern {badmatch, cannot be used');
    await app.dialog.getByLabel('Pattern').fill('function_clause');
    await set(app);
    await app.run('catch stock:price(plum), stock:price({gift}).');
    await app.expectStop('stock', 6);
    await expect(area(app, 'Cause')).toContainText('Uncaught exception');
    await expect(clauses.last()).toContainText('{gift} has 1 element, not 2');
    await choose(app, 'Process', 'Kill');
    await expect(app.attach).toContainText('Exited: killed');
  });
});

test('logpoints, messages, settings and the commands for all processes', async ({ app }) => {
  await app.open('stock.beam');
  await expect(app.module('stock')).toBeVisible();

  await test.step('a logpoint for one process, at every second hit', async () => {
    await choose(app, 'Break', 'Logpoint…');
    await app.dialog.getByLabel('Line').fill('26');
    await app.dialog.getByLabel('Log message').fill('left: {Count - Amount}');
    await app.dialog.getByLabel('Triggers').selectOption('every');
    await app.dialog.getByLabel('Hit count').fill('2');
    await app.dialog.getByLabel('Process').fill('shop');
    await set(app);
    await app.run('register(shop, spawn(stock, keeper, [50])), Other = spawn(stock, keeper, [9]).');
    await app.run('[P ! {take, N} || N <- [1, 2, 3], P <- [Other, shop]], ok.');
    await expect(app.monitor).toContainText('3 hits');
    await expect(app.output.locator('.output-log')).toHaveText([/stock:26 <.*> left: 47/]);
  });

  await test.step('a message stops its receiver', async () => {
    await choose(app, 'Break', 'Message Break…');
    await app.dialog.getByLabel('Pattern').fill('{take, N} when N > 9');
    await set(app);
    await app.run('shop ! {take, 1}, shop ! {take, 10}, shop ! later.');
    await expect(area(app, 'Cause')).toContainText('{take,10}');
    await choose(app, 'Process', 'Inspect', 'Messages');
    await expect(area(app, 'Mailbox').getByRole('treeitem')).toBeFocused();
    await app.order('Continue');
  });

  await test.step('Pause All and Time Out', async () => {
    await choose(app, 'Process', 'Pause All');
    await expect(app.monitor.getByRole('row', { name: /waiting will stop/ })).toHaveCount(2);
    await app.order('Time Out');
    await app.expectStop('stock', 28);
    await choose(app, 'Process', 'Continue All');
    await expect(app.output).toContainText('closed with 33');
    await choose(app, 'Process', 'Kill All');
    await expect(app.monitor.getByRole('row', { name: /exit killed/ })).toHaveCount(1);
  });

  await test.step('settings are saved and loaded', async () => {
    await choose(app, 'Options', 'Stack Trace', 'Stack On, Tail');
    const [saved] = await Promise.all([app.page.waitForEvent('download'), choose(app, 'Options', 'Save Settings')]);
    await choose(app, 'Module', 'Delete from Debugging', 'All Modules');
    await choose(app, 'Break', 'Delete All Breakpoints');
    await choose(app, 'Options', 'Stack Trace', 'Stack Off');
    const [chooser] = await Promise.all([
      app.page.waitForEvent('filechooser'),
      choose(app, 'Options', 'Load Settings…'),
    ]);
    await chooser.setFiles({ name: 'a.state', mimeType: 'text/plain', buffer: readFileSync(await saved.path()) });
    await expect(app.monitor).toContainText('once in 2 hits, in shop');
    await app.run('{int:stack_trace(), int:interpreted()}.');
    await expect(app.output).toContainText('{all,[stock]}');
  });

  await test.step('debugger:quick/3 opens a window at the first call', async () => {
    await app.run('debugger:quick(stock, depth, [1]).');
    await app.expectStop('stock', 34);
    await expect(app.output).not.toContainText('Invalid');
    await choose(app, 'Options', 'Auto Attach', 'First Call');
    await app.order('Continue');
    await app.run('int:auto_attach().');
    await expect(app.output).toContainText(/auto_attach\(\).\s+false/);
  });

  await choose(app, 'Help', 'Debugger Guide');
  await expect(app.page.getByRole('heading', { name: 'Set breakpoints' })).toBeVisible();
});

test('a hover shows the field of a record, and what never ends can be cancelled', async ({ app }) => {
  await app.open('tally.erl', 'tally.beam');
  await app.addBreakpoint('tally', 16, 'N =:= 3');
  await app.run('tally:run([2, 3]).');
  await app.expectStop('tally', 16);
  await app.attach
    .locator('.view-line', { hasText: 'Next' })
    .getByText(/^\.?sum$/)
    .last()
    .hover();
  await expect(app.page.getByRole('tooltip')).toContainText(/S#state.sum.=.4/);

  await enter(app.attach.getByLabel('Evaluate', { exact: true }), '(fun Loop() -> Loop() end)()');
  await area(app, 'Evaluator').getByRole('button', { name: 'Cancel' }).click();
  await expect(area(app, 'Evaluator')).toContainText('* cancelled');
  await app.addBreakpoint('tally', 10, 'receive never -> true end');
  await app.order('Continue');
  await app.monitor.getByRole('button', { name: 'Cancel' }).click();
  await app.expectStop('tally', 10);
});

test('the lists of processes and frames reach their ends', async ({ app }) => {
  await app.open('stock.beam');
  await app.addBreakpoint('stock', 32);
  await app.run('stock:crowd(20000), register(last, spawn(stock, wait, [])), stock:depth(400000).');
  await app.expectStop('stock', 32);
  const scrollToEnd = (region) =>
    region.locator('.section-body').evaluate((list) => list.scrollTo(0, list.scrollHeight));

  await scrollToEnd(area(app, 'Call stack'));
  await app.attach.getByRole('option', { name: 'stock:depth(400000)' }).click();
  await expect(app.binding('N')).toHaveText('N 400000');

  const processes = app.monitor.getByRole('region', { name: 'Processes' });
  await expect(processes).toContainText('20,002');
  await scrollToEnd(processes);
  await expect(processes.getByRole('row', { name: /last/ })).toBeInViewport();
  expect(await processes.getByRole('row').count()).toBeLessThan(60);
  await processes.getByLabel('Filter processes').fill('last');
  await expect(processes.getByRole('row')).toHaveCount(2);
  await processes.getByRole('row', { name: /last/ }).click();
  await expect(app.attach).toContainText('Waiting for a message');
  await processes.getByLabel('Filter processes').fill('stock:wait');
  await expect(processes).toContainText('20,001');
  await expect(processes.getByRole('row', { name: /last/ })).toBeInViewport();
});
