import { AxeBuilder } from '@axe-core/playwright';
import { expect } from '@playwright/test';

/** Fails the test, once it has ended, if axe finds anything serious within `scope`. */
export async function audit(page, what, scope = 'html') {
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    await page.evaluate(() => {
      for (const animation of document.getAnimations())
        if (Number.isFinite(animation.effect.getComputedTiming().endTime)) animation.finish();
    });
    const axe = new AxeBuilder({ page })
      .setLegacyMode()
      .options({ resultTypes: ['violations'] })
      .include(scope);
    // Of its rules, only contrast depends on the theme.
    const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
    const found = violations
      .filter(({ id, impact }) => ['serious', 'critical'].includes(impact) || id === 'landmark-unique')
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 160)} ${failureSummary}`),
      );
    expect.soft(found, `${what}, ${colorScheme}`).toEqual([]);
  }
}
