import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/**
 * Loads a CommonJS bundle with the bytecode that an earlier run has left in `cacheFile`, which Node.js 20 cannot do
 * itself. The cache begins with a digest of the bundle, since V8 checks only its length.
 */
export function requireWithCache(bundle: string, cacheFile: string): unknown {
  const source = readFileSync(bundle);
  const digest = createHash('sha1').update(source).digest();
  const cachedData = readCache(cacheFile, digest);
  const script = new Script(`(function (exports, require, __filename) {${source}\n})`, {
    filename: bundle,
    cachedData,
  });
  // By the end, it also has the functions that were compiled at their first call.
  if (cachedData === undefined || script.cachedDataRejected)
    process.on('exit', () => writeCache(cacheFile, digest, script));
  const exports = {};
  script.runInThisContext()(exports, createRequire(bundle), bundle);
  return exports;
}

function readCache(file: string, digest: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    return digest.equals(bytes.subarray(0, digest.length)) ? bytes.subarray(digest.length) : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(file: string, digest: Buffer, script: Script): void {
  const part = `${file}.${process.pid}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(part, Buffer.concat([digest, script.createCachedData()]));
    renameSync(part, file);
  } catch {
    // An installation that cannot be written to just starts more slowly.
  }
}
