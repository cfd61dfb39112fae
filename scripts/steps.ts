import { readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ZSTD_FILE } from '@beamscope/vm';
import { npmLicenses } from './licenses/npm.ts';
import type { DownloadOptions } from './otp/downloads.ts';
import type { Installation } from './otp/find.ts';
import { buildPacks } from './otp/packs.ts';
import { findPlatforms } from './otp/platforms.ts';
import { runTool } from './support/commands.ts';
import { compileErlang } from './support/erlang-compiler.ts';
import { whenStale, writeWhole } from './support/freshness.ts';
import { filesAt, inProject, namesIn } from './support/places.ts';

/** The library's other files speak of packages that are not published. */
const PUBLIC_DECLARATIONS = ['node', 'api', 'types', 'values', 'erlang-error'].map((name) => `${name}.d.ts`);

const inEachPackage = (name: string): string[] =>
  namesIn(inProject('packages')).map((each) => inProject('packages', each, name));

const sharedInputs = [
  ...inEachPackage('src'),
  ...['package.json', 'pnpm-lock.yaml', 'tsconfig.base.json'].map((name) => inProject(name)),
];

/** The command, the library, our Erlang modules and the packs of OTP: all that `beamscope erl` needs. */
export function buildRuntime(options: DownloadOptions = {}): void {
  const platforms = findPlatforms(options);
  // What the oldest compiler makes runs on every release.
  const [oldest] = [...platforms].sort((left, right) => left.release.number - right.release.number);
  buildCommand();
  buildLibrary();
  buildPacks(platforms, [...buildOwnModules(oldest), copyZstd()]);
  buildExamples(platforms[0]);
}

export function buildPage(): void {
  const inputs = [
    ...sharedInputs,
    ...['apps/web', 'public', 'docs/guide.md', 'scripts/licenses', 'scripts/site', 'vite.config.ts'].map((name) =>
      inProject(name),
    ),
  ];
  whenStale({ name: 'page', inputs, outputs: [inProject('dist')] }, () => {
    console.log('Building the page');
    runTool('vite', ['build', '--logLevel', 'warn']);
    writeWhole(inProject('dist/licenses.txt'), npmLicenses());
  });
}

function buildCommand(): void {
  const config = inProject('apps/cli/rolldown.config.ts');
  const output = inProject('apps/cli/dist');
  whenStale(
    { name: 'command', inputs: [...sharedInputs, inProject('apps/cli/src'), config], outputs: [output] },
    () => {
      console.log('Building the beamscope command');
      rmSync(output, { recursive: true, force: true });
      runTool('rolldown', ['--config', config], { stdio: ['ignore', 'ignore', 'inherit'] });
    },
  );
}

function buildLibrary(): void {
  const config = inProject('apps/library/rolldown.config.ts');
  const [sources, output] = ['src', 'dist'].map((name) => inProject('apps/library', name));
  whenStale({ name: 'library', inputs: [...sharedInputs, sources, config], outputs: [output] }, () => {
    console.log('Building the library');
    rmSync(output, { recursive: true, force: true });
    runTool('rolldown', ['--config', config], { stdio: ['ignore', 'ignore', 'inherit'] });
    const declarations = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly'];
    runTool('typescript', ['--project', dirname(config), ...declarations, '--rootDir', sources, '--outDir', output]);
    for (const name of namesIn(output))
      if (name.endsWith('.d.ts') && !PUBLIC_DECLARATIONS.includes(name)) rmSync(join(output, name));
  });
}

/** Beside their sources, so that opening an example need not wait for the compiler. */
function buildExamples({ root, version }: Installation): void {
  const folder = inProject('public/examples');
  const sources = filesAt(folder).filter((file) => file.endsWith('.erl'));
  for (const beam of compileErlang(sources, { root, version, options: ['debug_info'] }))
    writeWhole(join(folder, basename(beam)), readFileSync(beam));
}

/** They go into the boot pack, and beside the command for `beamscope erl --otp-root`. */
function buildOwnModules({ root, version }: Installation): string[] {
  const sources = [...inEachPackage('erlang'), inProject('apps/library/erlang')]
    .flatMap(filesAt)
    .filter((file) => file.endsWith('.erl'));
  const folder = inProject('apps/cli/ebin');
  const modules = compileErlang(sources, { root, version, options: ['report_warnings', 'warnings_as_errors'] }).map(
    (beam) => {
      const file = join(folder, basename(beam));
      writeWhole(file, readFileSync(beam));
      return file;
    },
  );
  for (const file of filesAt(folder)) if (!modules.includes(file)) rmSync(file);
  return modules;
}

/** The runtime reads it on first use, as ERTS would load a NIF from `priv`. */
function copyZstd(): string {
  const file = inProject('apps/cli/priv', ZSTD_FILE);
  writeWhole(file, readFileSync(inProject('scripts/node_modules/@bokuweb/zstd-wasm/dist/web/zstd.wasm')));
  return file;
}
