import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', 'scripts/test/*.test.ts', 'e2e/comparisons/*.test.ts'],
    // Loading the runtime and warming it up takes seconds, so the files of one worker share it.
    isolate: false,
    maxWorkers: '100%',
    // Many tests boot OTP, on a machine that may be busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
