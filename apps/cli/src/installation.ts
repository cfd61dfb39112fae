import { fileURLToPath } from 'node:url';

/** A path from the root of the package. The bundle that this ends up in lies in apps/cli/dist/. */
export const inInstallation = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
