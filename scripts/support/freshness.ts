import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildCache, filesAt } from './places.ts';

export function digestOf(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 16);
}

/** Covers the names and contents of all the files at these paths. */
export const digestOfFiles = (paths: readonly string[]): string =>
  digestOf(...paths.flatMap(filesAt).map((file) => digestOf(file, readFileSync(file))));

/** Nobody sees a part of the file, even if we are interrupted. */
export function writeWhole(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = `${path}.${process.pid}.part`;
  writeFileSync(temporary, contents);
  renameSync(temporary, path);
}

export interface Step {
  readonly name: string;
  readonly inputs: readonly string[];
  /** What else the result depends on. */
  readonly facts?: readonly string[];
  readonly outputs: readonly string[];
}

/** Does a step, unless its inputs and outputs are just as they were when it last succeeded. */
export function whenStale({ name, inputs, facts = [], outputs }: Step, action: () => void): void {
  const stamp = join(buildCache, 'stamps', name);
  const inputDigest = digestOf(digestOfFiles(inputs), facts.join('\n'));
  const state = (): string => digestOf(inputDigest, digestOfFiles(outputs));
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === state()) return;
  rmSync(stamp, { force: true });
  action();
  writeWhole(stamp, state());
}
