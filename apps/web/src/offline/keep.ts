import { useSession } from '../store/session.ts';
import { packsName, VERSION_META, versionName } from './site.ts';

const root = new URL('.', location.href).href;

export const siteVersion = document.querySelector<HTMLMetaElement>(`meta[name=${VERSION_META}]`)?.content ?? '';

/** Browsers have service workers only for HTTPS and for this machine, and Vite's own server makes none. */
const canKeep = 'serviceWorker' in navigator && siteVersion !== '';

/** A browser may refuse its storage, and the page then simply needs its server. */
const doWithout = (): void => {};

/** Has the site kept for use without its server. That waits for the first prompt, so as not to delay it. */
export function keepSiteOffline(): void {
  if (!canKeep) return;
  navigator.locks
    .request(versionName(root, siteVersion), { mode: 'shared' }, () => new Promise(() => {}))
    .catch(doWithout);
  const unsubscribe = useSession.subscribe(({ node }) => {
    if (node.kind !== 'idle' && node.kind !== 'busy') return;
    unsubscribe();
    navigator.serviceWorker.register('service-worker.js').catch(doWithout);
  });
}

/** For a pack that has proved sound. The first ones arrive before there is a service worker to see them. */
export function keepPackOffline(address: string): void {
  if (!canKeep) return;
  navigator.serviceWorker.ready
    .then(
      async () =>
        (await caches.match(address, { ignoreVary: true })) ?? (await caches.open(packsName(root))).add(address),
    )
    .catch(doWithout);
}
