import { gzipSync } from 'node:zlib';
import type { Request } from '@playwright/test';
import type { Figure } from '../support/figures.ts';
import { withPage } from '../support/page.ts';

export const title = "Before the shell's first prompt";

async function compressedSize(request: Request): Promise<number> {
  // A worker's responses cannot always be read back from the browser.
  const body = Buffer.from(await (await fetch(request.url())).arrayBuffer());
  return Math.min(body.length, gzipSync(body).length);
}

export const measure = (): Promise<Figure[]> =>
  withPage(async (page, address) => {
    const requests: Request[] = [];
    page.context().on('request', (request) => request.url().startsWith('http') && requests.push(request));
    await page.goto(address, { waitUntil: 'commit' });
    const promptTime = await page.waitForFunction(
      () => /1>/.test(document.body?.textContent ?? '') && performance.now(),
    );
    const elapsed = Number(await promptTime.jsonValue());
    const promptAt = elapsed + (await page.evaluate(() => performance.timeOrigin));
    await page.waitForLoadState('networkidle');
    const early = new Map(
      requests.filter((each) => each.timing().startTime < promptAt).map((each) => [each.url(), each]),
    );
    const sizes = await Promise.all([...early.values()].map(compressedSize));
    return [
      { what: 'Requested, gzipped', value: sizes.reduce((sum, size) => sum + size) / 1e6, unit: 'MB', target: 2 },
      { what: 'Time, from a server on this machine', value: elapsed, unit: 'ms' },
    ];
  });
