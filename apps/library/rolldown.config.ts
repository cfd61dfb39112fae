import { fileURLToPath } from 'node:url';
import { defineConfig, type RolldownOptions } from 'rolldown';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Each is one file, so that a page can take its own without a bundler. */
const bundleFor = (platform: 'node' | 'browser'): RolldownOptions => ({
  input: here(`src/${platform}.ts`),
  platform,
  tsconfig: here('tsconfig.json'),
  output: { file: here(`dist/${platform}.js`), format: 'esm', minify: platform === 'browser', keepNames: true },
});

export default defineConfig([bundleFor('node'), bundleFor('browser')]);
