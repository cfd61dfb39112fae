import { defineConfig } from '@playwright/test';
import { findChromium } from './scripts/support/browsers.ts';

export default defineConfig({
  testDir: 'e2e/page',
  globalSetup: './e2e/page/compile-fixtures.ts',
  forbidOnly: Boolean(process.env.CI),
  // Every test boots OTP, on a machine that may be busy.
  workers: 2,
  timeout: 120_000,
  // A test that passes only the second time is still reported, as flaky.
  retries: process.env.CI ? 1 : 0,
  expect: { timeout: 30_000 },
  reporter: 'list',
  webServer: {
    command: 'node apps/cli/bin/beamscope.js --no-open --port 0',
    // Playwright puts the named group in the environment of the tests.
    wait: { stdout: /running at (?<beamscope_url>\S+)/ },
  },
  use: {
    baseURL: process.env.BEAMSCOPE_URL,
    viewport: { width: 1280, height: 720 },
    launchOptions: { executablePath: findChromium() },
    // Keeping the site for use offline would slow every test. The tests of that allow it.
    serviceWorkers: 'block',
    // Without a GPU, a spinner takes much of a core.
    contextOptions: { reducedMotion: 'reduce' },
    screenshot: 'only-on-failure',
  },
});
