import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

const DIGEST_SIZE = 20;

/** A cache begins with this. V8 checks only its own version and flags, and the lengths of the two. */
const digestOf = (source: Buffer, bytecode: Buffer): Buffer =>
  createHash('sha1').update(source).update(bytecode).digest();

/** Loads a CommonJS bundle with the bytecode that an earlier run has left, which Node.js 20 cannot do itself. */
export function requireWithCache(bundle: string, cacheFile: string): unknown {
  const source = readFileSync(bundle);
  const cachedData = readCache(cacheFile, source);
  const script = new Script(`(function (exports, require, __filename) {${source}\n})`, {
    filename: bundle,
    cachedData,
  });
  // By the end, it also has the functions that were compiled at their first call.
  if (cachedData === undefined || script.cachedDataRejected)
    process.on('exit', () => writeCache(cacheFile, source, script));
  const exports = {};
  script.runInThisContext()(exports, createRequire(bundle), bundle);
  return exports;
}

function readCache(file: string, source: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const bytecode = bytes.subarray(DIGEST_SIZE);
    return digestOf(source, bytecode).equals(bytes.subarray(0, DIGEST_SIZE)) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(file: string, source: Buffer, script: Script): void {
  const part = `${file}.${process.pid}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    const bytecode = script.createCachedData();
    writeFileSync(part, Buffer.concat([digestOf(source, bytecode), bytecode]));
    renameSync(part, file);
  } catch {
    // An installation that cannot be written to just starts more slowly.
  }
}
