import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  root: 'apps/web',
  publicDir: '../../public',
  // The page works under any path.
  base: './',
  plugins: [react()],
  worker: { format: 'es' },
  // Monaco is one large chunk, which is fetched apart from the page.
  build: {
    outDir: '../../dist',
    emptyOutDir: true,
    target: 'es2023',
    chunkSizeWarningLimit: 4000,
    // A library's hint to React's compiler, which we do not use.
    rolldownOptions: { onLog: (level, log, handle) => log.code === 'MODULE_LEVEL_DIRECTIVE' || handle(level, log) },
  },
});
