import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { PAGE_POLICY } from './apps/cli/src/serve/policy.ts';
import { offlineSite, packCatalogue } from './scripts/site/offline.ts';

/** In the page itself, it holds on any host. Vite's own server needs inline scripts. */
const securityPolicy: Plugin = {
  name: 'security-policy',
  apply: 'build',
  transformIndexHtml: (html) =>
    html.replace(/<meta charset.*/, `$&\n    <meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}" />`),
};

export default defineConfig({
  root: 'apps/web',
  publicDir: '../../public',
  // The page works under any path.
  base: './',
  define: { PACK_CATALOGUE: JSON.stringify(packCatalogue()) },
  plugins: [react(), offlineSite(), securityPolicy],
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
