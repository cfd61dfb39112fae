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
    await page.addInitScript(() => {
      const observer = new MutationObserver(() => {
        if (!document.body?.textContent?.includes('1>')) return;
        observer.disconnect();
        performance.mark('prompt');
      });
      observer.observe(document, { subtree: true, childList: true, characterData: true });
    });
    await page.goto(address);
    const marked = await page.waitForFunction(() => performance.getEntriesByName('prompt')[0]?.startTime);
    const elapsed = Number(await marked.jsonValue());
    const promptAt = elapsed + (await page.evaluate(() => performance.timeOrigin));
    const hadArrived = (request: Request): boolean => {
      const { startTime, responseEnd } = request.timing();
      return responseEnd >= 0 && startTime + responseEnd < promptAt;
    };
    const early = new Map(requests.filter(hadArrived).map((request) => [request.url(), request]));
    const sizes = await Promise.all([...early.values()].map(compressedSize));
    return [
      { what: 'Downloaded, gzipped', value: sizes.reduce((sum, size) => sum + size) / 1e6, unit: 'MB', target: 2 },
      { what: 'Time, from a server on this machine', value: elapsed, unit: 'ms' },
    ];
  });
