import { fileURLToPath } from 'node:url';
import { defineConfig } from 'rolldown';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const common = { platform: 'node', tsconfig: here('tsconfig.json') } as const;

export default defineConfig([
  { ...common, input: here('src/main.ts'), output: { dir: here('dist'), format: 'esm', chunkFileNames: '[name].js' } },
  {
    ...common,
    input: here('src/node/erl.ts'),
    output: { file: here('dist/erl.cjs'), format: 'cjs', strict: true, codeSplitting: false },
  },
]);
