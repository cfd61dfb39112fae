import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { beamscopeCommand } from '../../scripts/support/places.ts';
import { App } from './app.ts';

test('a folder of sources is followed through a save that does not compile', async ({ page }, testInfo) => {
  const folder = testInfo.outputPath('project');
  const save = (body) =>
    writeFileSync(join(folder, 'word.erl'), `-module(word).\n-export([get/0]).\nget() -> ${body}.\n`);
  mkdirSync(folder);
  save('first');
  const server = spawn(beamscopeCommand, ['--no-open', '--port', '0', folder]);
  try {
    await page.goto(/http\S+/.exec(await once(server.stdout, 'data'))[0]);
    const app = new App(page);
    await expect(app.module('word')).toContainText('first');
    save('two words');
    await expect(app.alert.filter({ hasText: 'word.erl does not compile' })).toBeVisible();
    save('third');
    await expect(app.module('word')).toContainText('third');
    await expect(app.alert).toHaveCount(0);
    await app.run('word:get().');
    await expect(app.output).toContainText('third');
  } finally {
    server.kill();
  }
});
