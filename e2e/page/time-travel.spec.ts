import { expect } from '@playwright/test';
import { test } from './app.ts';
import { audit } from './audit.ts';

const timeline = (app) => app.page.getByRole('slider', { name: 'Timeline' });
const expectPast = (app, isPast) =>
  expect(app.page.getByText('In the past', { exact: true })).toBeVisible({ visible: isPast });

test('steps back in every way, repeats what happened, and asks before it changes the past', async ({ app }) => {
  const { page } = app;
  await app.open('tally.beam', 'tally.erl');
  await app.addBreakpoint('tally', 10);
  await app.run('io:format("~p~n", [tally:run([2, 3, 4])]).');
  await app.expectStop('tally', 10);

  await app.choose('Time', 'Step Back Into');
  await app.expectStop('tally', 13);
  await expectPast(app, true);
  await app.order('Step Back');
  await app.expectStop('tally', 17);
  await expect(app.binding('Square')).toContainText('16');

  await app.addBreakpoint('tally', 21, 'N < 4');
  await expect(app.dialog).toBeHidden();
  await app.choose('Time', 'Reverse Continue');
  await app.expectStop('tally', 21);
  await expect(app.binding('Product')).toContainText('9');
  await app.choose('Time', 'Step Back Out');
  await app.expectStop('tally', 15);
  await app.order('Next');
  await app.expectStop('tally', 16);

  await page.getByRole('button', { name: 'Return to present' }).click();
  await app.expectStop('tally', 10);
  await expectPast(app, false);

  await app.choose('Time', 'Reverse Continue');
  await app.expectStop('tally', 21);
  await app.run('1 + 1.');
  const question = page.getByRole('dialog', { name: 'Change the past?' });
  await question.getByRole('button', { name: 'Start a new future' }).click();
  await expectPast(app, false);
  await app.expectStop('tally', 21);
  const evaluator = app.attach.getByRole('textbox', { name: /Evaluat/ });
  await evaluator.fill('Product = 100');
  await evaluator.press('Enter');
  await expect(app.binding('Product')).toContainText('100');
  await app.order('Continue');
  await app.expectStop('tally', 10);
  await app.order('Continue');
  await expect(app.output).toContainText('{done,120}');
});

test('after a run, the timeline, origins and hindsight lead into it', async ({ app }) => {
  const { page } = app;
  await app.open('tally.beam', 'tally.erl', 'greeter.beam', 'greeter.erl');
  await app.run('tally:run([2, 3, oops]).');
  await expect(app.output).toContainText('arithmetic expression');

  // The marks are the command, the exception and the exit.
  await timeline(app).focus();
  await page.keyboard.press('Home');
  await expect(app.output).not.toContainText('tally:run');
  await page.keyboard.press('ArrowRight');
  await expect(timeline(app)).toHaveAttribute('aria-valuetext', 'tally:run([2, 3, oops]).');
  await page.keyboard.press('ArrowRight');
  await app.expectStop('tally', 20);
  await expect(app.binding('N')).toContainText('oops');

  const { x, y, width } = await timeline(app).boundingBox();
  await page.mouse.move(x + 0.45 * width, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + 0.26 * width, y + 10, { steps: 5 });
  await page.mouse.up();
  await app.expectStop('tally', 8);

  await app.choose('Time', 'Log in Hindsight…');
  await page.getByLabel('In module').fill('tally');
  await page.getByLabel('At line').fill('17');
  await page.getByLabel('Print', { exact: true }).fill('{N} gives {Square}');
  await page.getByRole('button', { name: 'Look back' }).click();
  const logged = page.getByRole('list', { name: 'Logged values' }).getByRole('button');
  await expect(logged).toHaveText([/2 gives 4$/, /3 gives 9$/]);
  await audit(page, 'Log in Hindsight', '.dv-active-group');
  await logged.last().click();
  await app.expectStop('tally', 17);
  await expect(app.binding('N')).toContainText('3');

  await app.choose('Time', 'Show How Often Lines Ran');
  await expect(app.attach.getByText('3×').first()).toBeVisible();

  await app.attach.getByRole('treeitem').filter({ hasText: 'started' }).hover();
  await app.attach.getByRole('button', { name: 'Where did this come from?' }).click();
  await app.expectStop('tally', 8);

  await page.getByRole('button', { name: 'Return to present' }).click();
  await page.getByRole('tab', { name: 'Shell' }).click();
  await app.run('greeter:start().');
  await app.output.getByText('hello, world').hover();
  await page.getByRole('region', { name: 'Shell' }).getByRole('button', { name: 'Where did this come from?' }).click();
  await app.expectStop('greeter', 11);
  await app.choose('Time', 'Go to the Spawn of This Process');
  await app.expectStop('greeter', 5);
});

test('exploring the race example finds a failure, which its link repeats', async ({ app, openFresh }) => {
  const { page } = app;
  await page.getByRole('button', { name: /lost update/i }).click();
  await expect(app.input).toHaveValue(/race:/);
  await app.choose('Time', 'Explore Schedules…');
  await page.getByLabel('Seeds', { exact: true }).fill('50000');
  await page.getByRole('button', { name: 'Explore', exact: true }).click();
  const outcomes = page.getByRole('list', { name: 'Outcomes' }).getByRole('listitem');
  const failure = outcomes.filter({ hasText: 'Crash' }).first();
  await expect(failure).toBeVisible();
  await expect(outcomes.filter({ hasText: /^Value/ })).toHaveCount(1);
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByRole('progressbar', { name: 'Seeds tried' })).toBeHidden();
  expect(Number(/seed (\d+)/.exec(await failure.innerText())[1])).toBeLessThanOrEqual(200);

  await failure.getByRole('button').click();
  await expectPast(app, true);
  const reader = await openFresh(await app.share());
  await expectPast(reader, true);
  await reader.page.getByRole('button', { name: 'Return to present' }).click();
  await expect(reader.output).toContainText('no match of right hand side value');
  await expect(reader.alert).toHaveCount(0);
});
