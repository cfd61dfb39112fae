import { expect } from '@playwright/test';
import { test } from './app.ts';

test('a module without debug information is stepped by instruction', async ({ app }) => {
  await app.open('stripped.beam');
  const view = app.module('stripped');
  await expect(view).toContainText('stripped.beam has no debug information');
  await app.lineNumber(view, 16).click();
  await expect(app.monitor).toContainText('stripped.beam:16');
  await app.run('stripped:sum([3, 4]).');
  await app.expectStop('stripped.beam', 16);
  await expect.poll(() => app.codeAt(app.attach, 16)).toMatch(/get_list x0, y0, x0 +X0 = \[3,4\]/);

  await app.order('Step');
  await app.expectStop('stripped.beam', 18);
  await expect(app.binding('X0')).toHaveText('X0 [4]');
  await expect(app.binding('Y0')).toHaveText('Y0 3');
  await expect(app.attach.getByRole('option').first()).toHaveText('stripped:sum([3,4]) source line 9');

  await app.order('Step Back');
  await app.expectStop('stripped.beam', 16);
  await expect(app.binding('X0')).toHaveText('X0 [3,4]');
});
