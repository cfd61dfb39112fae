import { fileURLToPath } from 'node:url';
import { defineConfig } from 'rolldown';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  input: here('src/main.ts'),
  platform: 'node',
  tsconfig: here('tsconfig.json'),
  output: { dir: here('dist'), format: 'esm', chunkFileNames: '[name].js' },
});
