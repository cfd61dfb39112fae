import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** A path from the root of the package. The bundle that this ends up in lies in apps/cli/dist/. */
export const inInstallation = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** A file of the built OTP. A checkout has it in public/, and the package only in the page. */
export const inBuiltOtp = (name: string): string =>
  inInstallation(`${existsSync(inInstallation('public/otp')) ? 'public' : 'dist'}/otp/${name}`);
