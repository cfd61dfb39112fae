import { existsSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { build } from 'rolldown';
import type { Plugin } from 'vite';
import { type SiteManifest, VERSION_META, withVersion } from '../../apps/web/src/offline/site.ts';
import { RELEASES } from '../otp/releases.ts';
import { digestOf, digestOfFiles } from '../support/freshness.ts';
import { filesAt, inProject } from '../support/places.ts';

/** Enough to compile, run and debug Erlang on the default release. */
const ESSENTIAL_PACK = new RegExp(`^otp/${RELEASES[0].number}/(boot|kernel|stdlib|compiler)-\\w+\\.pack$`);

/** The worker holds the names of its boot packs, so that it never boots those of another build. */
export function packCatalogue(): string {
  const file = inProject('public/otp/releases.json');
  return existsSync(file) ? readFileSync(file, 'utf8') : '{ "bootPacks": {} }';
}

/** Gives the page its version, and writes the service worker that keeps that version's files. */
export function offlineSite(): Plugin {
  let version = '';
  return {
    name: 'offline-site',
    apply: 'build',
    transformIndexHtml: {
      order: 'post',
      // Through the hashes in its names, the page depends on all of its code and packs.
      handler(html) {
        version = digestOf(html, digestOfFiles([inProject('public/examples')]));
        return [{ tag: 'meta', attrs: { name: VERSION_META, content: version }, injectTo: 'head' }];
      },
    },
    async writeBundle({ dir: site = '' }) {
      const pathsIn = (name: string): string[] =>
        filesAt(join(site, name)).map((file) => relative(site, file).replaceAll(sep, '/'));
      const packs = pathsIn('otp').filter((path) => path.endsWith('.pack'));
      const essentials = [
        ...pathsIn('assets'),
        ...pathsIn('examples').map((path) => withVersion(path, version)),
        ...packs.filter((path) => ESSENTIAL_PACK.test(path)),
      ];
      await build({
        input: inProject('apps/web/src/offline/service-worker.ts'),
        transform: { define: { SITE_MANIFEST: JSON.stringify({ version, essentials, packs } satisfies SiteManifest) } },
        output: { file: join(site, 'service-worker.js'), format: 'iife', minify: true },
      });
    },
  };
}
