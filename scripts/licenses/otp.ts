import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Platform } from '../otp/platforms.ts';
import { inProject } from '../support/places.ts';
import { formatNotices, licenseTextsIn, type Notice } from './notices.ts';

const INTRODUCTION = `These packs hold Erlang/OTP, copyright Ericsson AB and contributors, and Elixir,
copyright Plataformatec and The Elixir Team. Both are under the Apache License 2.0,
apart from what the notices below and the heads of their sources say.
Their .beam files are cut in two, with debug information apart, and Beamscope's own
modules take the place of some of the debugger's.`;

/** An installation has its notices in its root, or where Debian puts them. */
const noticesOf = (of: string, root: string, debianPackage: string): Notice[] =>
  [root, join(root, '../../share/doc', debianPackage)].flatMap(licenseTextsIn).map((text) => ({ of, text }));

const fileNotice = (of: string, path: string): Notice => ({ of, text: readFileSync(inProject(path), 'utf8').trim() });

export const otpLicenses = (platforms: readonly Platform[]): string =>
  formatNotices(INTRODUCTION, [
    // Installations only refer to this text, and TypeScript has the same licence.
    fileNotice('Erlang/OTP and Elixir', 'node_modules/typescript/LICENSE'),
    ...platforms.flatMap(({ root, version, elixir }) => [
      ...noticesOf(`Erlang/OTP ${version}`, root, 'erlang-base'),
      ...(elixir ? noticesOf(`Elixir ${elixir.version}`, elixir.root, 'elixir') : []),
    ]),
    // The package that we take its WebAssembly from has no licence file.
    fileNotice('Zstandard', 'scripts/licenses/zstd.txt'),
  ]);
