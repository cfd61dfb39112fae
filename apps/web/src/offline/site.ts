// What the page, its service worker and the build agree on.

/** One build of the site. Paths are relative to index.html. */
export interface SiteManifest {
  readonly version: string;
  /** Fetched ahead. But for index.html, no two builds have different contents under one of these. */
  readonly essentials: readonly string[];
  readonly packs: readonly string[];
}

/** The name of the `meta` element that holds the page's version. */
export const VERSION_META = 'beamscope-version';

/** Caches and locks belong to a whole origin, which may have several copies of the site. */
export const prefixFor = (root: string): string => `beamscope ${root} `;

/** The cache of a version's essentials, and the lock that each of its open pages holds. */
export const versionName = (root: string, version: string): string => `${prefixFor(root)}${version}`;

/** The cache of the other packs that have been used, which all versions share. */
export const packsName = (root: string): string => `beamscope-packs ${root}`;

/** For a file whose name holds no hash. */
export const withVersion = (path: string, version: string): string => `${path}?${version}`;
