import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { expect } from '@playwright/test';
import { App, file, test } from './app.ts';

const MARKUP = '<img src=x class=planted onerror=alert(1)>';
const MODULE = `-module('${MARKUP}').
-export([run/0]).
run() ->
    register(?MODULE, self()),
    ets:new(?MODULE, [named_table]),
    spawn(fun() -> receive _ -> ok end end) ! ?MODULE,
    io:format("~s~n", [?MODULE]),
    Value = {?MODULE, "\`\`\`\\n![a](x) ${MARKUP}"},
    Value.
`;
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/** Serves `dist/` under a folder, with no header but the type, and notes what it is asked. */
async function plainHost() {
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    const path = url.replace(/^\/site\//, 'dist/').replace(/\/$/, '/index.html');
    try {
      const contents = readFileSync(`./${path}`);
      response.writeHead(200, { 'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream' }).end(contents);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  server.unref();
  return { asked, address: `http://127.0.0.1:${server.address().port}/site/` };
}

const sessionWorker = (page) => page.workers().find((worker) => /\/worker-/.test(worker.url()));

test('whatever a link holds stays text, in every window and in an exported chart', async ({ app, openFresh }) => {
  await app.open(file('a.erl', Buffer.from(MODULE)));
  await expect(app.module(MARKUP)).toBeVisible();
  await app.addBreakpoint(MARKUP, 9, `Value =/= '${MARKUP}'`);
  await app.run(`'${MARKUP}':run().`);
  await expect(app.binding('Value')).toBeVisible();
  const plain = await app.share();
  await app.page.getByRole('textbox', { name: 'Note' }).fill(MARKUP);
  const link = app.page.getByRole('textbox', { name: 'Share link' });
  await expect(link).not.toHaveValue(plain);

  const reader = await openFresh(await link.inputValue());
  const { page } = reader;
  const showsText = async (place) => {
    await expect(place).toContainText(MARKUP.slice(0, 12));
    await expect(page.locator('.planted, img[src=x]')).toHaveCount(0);
  };
  for (const place of [page.getByRole('note'), reader.output, reader.monitor, reader.binding('Value')])
    await showsText(place);
  await reader.attach.locator('.view-line').getByText('Value', { exact: true }).first().hover();
  await showsText(page.locator('.monaco-hover:visible').filter({ hasText: '![a](x)' }));
  for (const name of ['Processes', 'Tables', 'Sequence Chart']) {
    await reader.choose('Observe', name);
    const window = page.getByRole('region', { name, exact: true });
    if (name !== 'Sequence Chart') await window.getByRole('searchbox').fill('planted');
    await showsText(window);
  }
  const downloading = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export as SVG' }).click();
  const svg = readFileSync(await (await downloading).path(), 'utf8');
  expect([svg.includes('&lt;img src=x'), svg.includes('<img')]).toEqual([true, false]);

  await reader.open(file(`${MARKUP}.beam`, Buffer.from('no')));
  await showsText(reader.alert);
  await reader.open(file('a.dump', Buffer.from(`=erl_crash_dump:0.5\nToday\nSlogan: ${MARKUP}\n=end\n`)));
  await showsText(page.getByRole('region', { name: 'Crash Dump' }));
});

test('on a host that sends no policy, only the worker can generate code, and it has no storage', async ({ page }) => {
  const { address } = await plainHost();
  await page.goto(address);
  const app = new App(page);
  await app.run('lists:sum(lists:seq(1, 100000)).');
  await expect(app.output).toContainText('5000050000');

  const outcome = await page.evaluate(async () => {
    const refused = [];
    addEventListener('securitypolicyviolation', ({ effectiveDirective }) => refused.push(effectiveDirective));
    document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));
    document.body.insertAdjacentHTML('beforeend', '<img src="data:," onerror="window.ran = true">');
    setTimeout('window.ran = true');
    while (refused.length < 3 && !window.ran) await new Promise((resolve) => setTimeout(resolve, 20));
    return [window.ran, refused.sort()];
  });
  expect(outcome).toEqual([undefined, ['script-src', 'script-src-attr', 'script-src-elem']]);
  const reach = await sessionWorker(page).evaluate('[typeof indexedDB, typeof caches, typeof Worker, typeof document]');
  expect(reach).toEqual(Array(4).fill('undefined'));
});

test('the command forbids framing, and keeps the worker from every other site', async ({ app, request }) => {
  expect((await request.get('./')).headers()['content-security-policy']).toMatch(
    /script-src 'self';.*frame-ancestors 'none'/,
  );
  await expect(app.output).toContainText('Eshell');
  const other = await plainHost();
  // The fixture would take the browser's report of the refusal for a fault.
  app.page.removeAllListeners('console');
  const attempt = (address) =>
    fetch(address, { mode: 'no-cors' }).then(
      () => 'fetched',
      () => 'refused',
    );
  expect([await sessionWorker(app.page).evaluate(attempt, other.address), other.asked]).toEqual(['refused', []]);
});
