// A page always comes from the server if that answers, and all else that it asks for is named by its contents. So
// pages of two versions can be open at once, each with its own files. Workbox keeps only one version, and would
// make a new one wait until every tab is closed.
import { packsName, prefixFor, type SiteManifest, versionName } from './site.ts';

// TypeScript cannot have a page's types and a service worker's in one project.
interface WorkerEvent {
  readonly request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
declare const self: {
  readonly registration: ServiceWorkerRegistration;
  readonly clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: 'install' | 'activate' | 'fetch', listener: (event: WorkerEvent) => void): void;
};
declare const SITE_MANIFEST: SiteManifest;

const PATIENCE_MILLISECONDS = 4000;
const PAGE = 'index.html';
const { version, essentials, packs } = SITE_MANIFEST;
const root = self.registration.scope;
const ownCache = versionName(root, version);

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim().then(removeUnused)));
self.addEventListener('fetch', (event) => {
  const { request } = event;
  const path = request.url.startsWith(root) && request.method === 'GET' ? request.url.slice(root.length) : undefined;
  if (path === undefined) return;
  if (request.mode === 'navigate' && /^(index\.html)?([?#]|$)/.test(path)) event.respondWith(newestPage(request));
  else if (/^(assets|examples|otp)\//.test(path)) event.respondWith(keptOrFetched(request));
});

const kept = (request: RequestInfo): Promise<Response | undefined> => caches.match(request, { ignoreVary: true });

const keptOrFetched = async (request: Request): Promise<Response> => (await kept(request)) ?? fetch(request);

async function newestPage(request: Request): Promise<Response> {
  const fetching = fetch(request.url, { cache: 'no-cache', redirect: 'manual' });
  const patience = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS));
  const answer = await Promise.race([fetching.catch(() => undefined), patience]);
  if (answer !== undefined && answer.status < 500) return answer;
  return (await caches.match(PAGE, { cacheName: ownCache, ignoreVary: true })) ?? fetching;
}

/** If any of it fails, the version before stays in charge, and the next visit tries again. */
async function install(): Promise<void> {
  const cache = await caches.open(ownCache);
  await Promise.all(essentials.map(async (path) => cache.put(path, (await kept(path)) ?? (await download(path)))));
  // Last, since a site that changed meanwhile has given some of the others from its next version.
  const page = await download(root);
  if (!(await page.clone().text()).includes(version)) {
    await caches.delete(ownCache);
    throw new Error('The site has changed again');
  }
  await cache.put(PAGE, page);
  await self.skipWaiting();
}

async function download(path: string): Promise<Response> {
  const response = await fetch(path, { cache: 'no-cache' });
  // Some hosts answer with the page for any file that they lack.
  const isStandIn = path !== root && response.headers.get('Content-Type')?.startsWith('text/html');
  if (!response.ok || isStandIn) throw new Error(`The server does not have ${path}`);
  return response;
}

/** The files of a version stay as long as a page of it is open, and go at the first update after that. */
async function removeUnused(): Promise<void> {
  const inUse = (await navigator.locks.query()).held?.map(({ name }) => name) ?? [];
  const names = await caches.keys();
  // One that was made after ours belongs to a newer version, which is being installed.
  const older = names.slice(0, Math.max(names.indexOf(ownCache), 0)).filter((name) => name.startsWith(prefixFor(root)));
  await Promise.all(older.filter((name) => !inUse.includes(name)).map((name) => caches.delete(name)));
  if (older.some((name) => inUse.includes(name))) return;
  const cache = await caches.open(packsName(root));
  const outdated = (await cache.keys()).filter(({ url }) => !packs.includes(url.slice(root.length)));
  await Promise.all(outdated.map((request) => cache.delete(request)));
}
