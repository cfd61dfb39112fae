import { expect } from '@playwright/test';
import { file, test } from './app.ts';
import { audit } from './audit.ts';

const SHOP = `-module(shop).
-export([start/0, init/1, start_link/1, handle_call/3, handle_info/2]).
-record(till, {name, sold = 0}).
start() -> {ok, Pid} = supervisor:start_link({local, shop}, shop, top), unlink(Pid), started.
start_link(Name) -> gen_server:start_link({local, Name}, shop, Name, []).
init(top) -> {ok, {#{}, [#{id => Name, start => {shop, start_link, [Name]}} || Name <- [left, right]]}};
init(Name) -> {ok, #till{name = Name}}.
handle_call({pass, [Next | Rest]}, _, Till) ->
    {reply, gen_server:call(Next, {pass, Rest}, infinity), Till}.
handle_info({sell, Count}, Till) -> {noreply, Till#till{sold = Count}}.
`;

async function choose(page, menu, item) {
  await page.getByRole('menuitem', { name: menu, exact: true }).click();
  await page.getByRole('menuitem', { name: item, exact: true }).click();
}

const windowOf = (page, name) => page.getByRole('region', { name, exact: true });

async function observe(page, name) {
  await choose(page, 'Observe', name);
  return windowOf(page, name);
}

const press = (window, name) => window.getByRole('button', { name, exact: true }).click();
const rowOf = (window, text) => window.getByRole('row').filter({ hasText: text });

test('processes, supervision trees, waits and tables follow the node', async ({ app, page }) => {
  await app.open(file('shop.erl', Buffer.from(SHOP)));
  await expect(app.module('shop')).toBeVisible();
  await app.run('shop:start().');
  await expect(app.output).toContainText('started');

  const processes = await observe(page, 'Processes');
  await processes.getByRole('searchbox').fill('right');
  await rowOf(processes, 'right').click();
  await expect(processes.getByRole('complementary')).toContainText(/Links<0\.\d+\.0> shop/);
  await press(processes, 'Send Message');
  await processes.getByRole('textbox', { name: 'Message' }).fill('{sell, N}');
  await press(processes, 'Send');
  await expect(app.alert).toContainText("Variable 'N' is unbound");
  await processes.getByRole('textbox', { name: 'Message' }).fill('{sell, 7}');
  await press(processes, 'Send');
  await expect(app.alert).toBeHidden();
  await press(processes, 'State');
  await expect(processes.getByRole('tree', { name: 'State' })).toContainText('#till{name = right,sold = 7}');
  await press(processes, 'Trace');
  await expect(windowOf(page, 'Trace').getByRole('textbox', { name: 'Patterns' })).toHaveValue('send\nreceive');
  await observe(page, 'Processes');
  await press(processes, 'Go to Spawn');
  await app.expectStop('shop', 5);
  await press(page, 'Return to present');
  await observe(page, 'Processes');
  await press(processes, 'Attach');
  await expect(app.attach).toContainText('This process is not in debugged code.');
  await observe(page, 'Processes');
  await press(processes, 'Kill');
  await expect(processes.getByText('It is not alive at this moment.')).toBeVisible();

  const trees = await observe(page, 'Supervision Trees');
  await expect(trees.getByRole('button', { name: /^right 1 restart <0/ })).toBeVisible();
  await expect(trees.getByRole('listitem')).toContainText(/right.*killed/);
  await press(trees, 'kernel');
  await expect(trees.getByRole('button', { name: /^code_server/ })).toBeVisible();

  const waits = await observe(page, 'Who Waits for Whom');
  await expect(waits.getByText('No deadlock')).toBeVisible();
  await app.run('spawn(fun() -> gen_server:call(left, {pass, [right, left]}, infinity) end).');
  await expect(waits.getByRole('heading').first()).toHaveText(/Deadlock: left waits for right, which waits for left/);
  await audit(page, 'A deadlock', '.dv-active-group');
  await waits.getByRole('button', { name: 'shop:handle_call/3 line 9' }).first().click();
  await expect(app.module('shop')).toBeVisible();

  await app.run('ets:insert(ets:new(squares, [ordered_set]), [{N, N * N} || N <- lists:seq(1, 5000)]).');
  const tables = await observe(page, 'Tables');
  await rowOf(tables, 'squares').getByText('5,000').click();
  await press(tables, 'Last page');
  await expect(tables.getByRole('treeitem').first()).toHaveText('4901 {4901,24019801}');
  await tables.getByRole('textbox', { name: 'Match pattern' }).fill('{_, Square} when Square =:= 49');
  await press(tables, 'Match');
  await expect(tables.getByRole('treeitem')).toHaveText(['1 {7,49}']);
  await app.run('erlang:send_after(900000, left, wake_up), file:open(<<>>, [ram]).');
  await press(tables, 'Timers');
  await expect(rowOf(tables, 'wake_up')).toContainText('14 min');
  await press(tables, 'Ports');
  await expect(rowOf(tables, 'ram_file_drv')).toBeVisible();
  await press(tables, 'Run queues');
  await expect(tables.getByRole('region', { name: 'Priority high' })).toContainText('No process is ready');
  // By now there are more tabs than fit.
  await observe(page, 'Sequence Chart');
  await expect(page.getByRole('tab', { name: 'Sequence Chart' })).toBeInViewport({ ratio: 0.9 });
});

test('the leak of the example is found, on the node and in its crash dump', async ({ app, page }) => {
  await choose(page, 'Examples', 'A memory leak');
  const memory = page.getByRole('region', { name: 'Memory', exact: true });
  await expect(app.input).toHaveValue('leak:run(200).');
  await app.run('leak:run(20), uploaded.');
  const largest = (what) =>
    memory
      .getByRole('table', { name: `Largest ${what}` })
      .getByRole('row')
      .nth(1);
  await expect(largest('processes')).toContainText(/uploads.*3\.8 MB/);
  await expect(largest('binaries')).toContainText('uploads80 B195 kB');
  await memory.getByRole('img', { name: 'Memory over time' }).click({ position: { x: 90, y: 40 } });
  await press(page, 'Return to present');
  await press(memory, 'Allocators');
  await memory.getByRole('textbox').fill('+MBsbct 100');
  await memory.getByRole('textbox').press('Enter');
  await expect(rowOf(memory, 'binary_alloc').getByRole('img', { name: '21 carriers' })).toBeVisible();

  const saving = page.waitForEvent('download');
  await choose(page, 'Observe', 'Save a Crash Dump of This Node');
  const whole = Buffer.concat(await (await (await saving).createReadStream()).toArray());
  await app.run('halt("Received SIGUSR1").');
  await press(page, 'Open the crash dump');
  const dump = page.getByRole('region', { name: 'Crash Dump' });
  await expect(dump).toContainText('Someone asked for this dump');
  await press(page, 'Restart');

  await app.open(file('crash.txt', whole.subarray(0, whole.indexOf('=binary:') + 1000)));
  await expect(dump).toContainText('The dump is cut short');
  await rowOf(dump, 'Most in binaries').getByRole('button').click();
  const processes = windowOf(page, 'Processes');
  await press(processes, 'Stack');
  await expect(processes.getByRole('list', { name: 'Frames' })).toContainText(/gen_server:loop.*\{state,/);
  await expect(processes.getByRole('button', { name: 'Kill' })).toBeHidden();
  await press(processes, 'This node');
  await expect(rowOf(processes, 'uploads')).toBeHidden();
  await app.open(file('empty.dump', Buffer.from('')));
  await expect(app.alert).toContainText('empty.dump is not a crash dump');
});
