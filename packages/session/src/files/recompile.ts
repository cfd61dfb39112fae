// From the user's drafts to new code on the node.

import { atom, formatAtom } from '@beamscope/term';
import type { Compiled, InputFile, Outcome } from '../api.ts';
import type { Driver } from '../run/driver.ts';
import type { Run } from '../run/run.ts';
import { isSource } from './accept.ts';
import { hasFailed } from './compile.ts';
import type { FileSet } from './file-set.ts';
import { load } from './open-files.ts';
import { baseNameOf, fileNameOf, isTextName, safePath } from './paths.ts';
import { badNewFile, fileExists, noSuchFile } from './problems.ts';
import { textOfFile } from './text.ts';
import type { Workshop } from './workshop.ts';

const isHeader = (name: string): boolean => name.endsWith('.hrl');

export function createFile(given: string, run: Run | undefined, workshop: Workshop): Outcome<string> {
  const name = safePath(given.trim());
  if (name === undefined || !isTextName(name) || /(?:^|\/)\.|[A-Z]\w*$/.test(name) || baseNameOf(name).length > 200)
    return { kind: 'refused', problem: badNewFile(given) };
  const namesake = name.endsWith('.erl') ? run?.files.set.named(baseNameOf(name))[0] : run?.files.set.get(name);
  if (namesake || workshop.draftOf(name) !== undefined)
    return { kind: 'refused', problem: fileExists(namesake?.name ?? name) };
  workshop.edit(run, name, templateFor(baseNameOf(name)));
  return { kind: 'done', value: name };
}

function templateFor(baseName: string): string {
  const stem = baseName.replace(/\.\w+$/, '');
  if (baseName.endsWith('.erl'))
    return `-module(${formatAtom(atom(stem))}).\n-export([hello/0]).\n\nhello() ->\n    world.\n`;
  const alias = stem
    .replace(/(?:^|[^a-z\d]+)([a-z\d]?)/gi, (_, first: string) => first.toUpperCase())
    .replace(/^(?![A-Z])/, 'M');
  return baseName.endsWith('.ex') ? `defmodule ${alias} do\n  def hello do\n    :world\n  end\nend\n` : '';
}

/** Nothing is loaded unless all of it compiles. An edited header is taken too, with the modules that include it. */
export async function recompile(
  names: readonly string[],
  driver: Driver,
  workshop: Workshop,
  forTests = false,
): Promise<Compiled> {
  const { run } = driver;
  const usesHeaders = names.some((name) => /\.[eh]rl$/.test(name));
  const drafts = workshop.draftFiles((name) => names.includes(name) || (usesHeaders && isHeader(name)));
  const set = run.files.set.with(drafts);
  const missing = names.find((name) => set.get(name) === undefined);
  if (missing !== undefined) return { modules: [], hasFailed: true, problems: [noSuchFile(missing)] };
  const headers = [...names, ...drafts.map(({ name }) => name)].filter(isHeader);
  const sources = new Set([...names.filter((name) => isSource({ name })), ...includersOf(headers, set)]);
  const compilations = await workshop.compile(run, [...sources], set, forTests);
  if (compilations.some(hasFailed)) return { modules: [], hasFailed: true, problems: [] };
  const loaded = await load([...drafts, ...compilations.flatMap(({ beams }) => beams)], driver, workshop);
  // What was typed meanwhile stays a draft.
  for (const { name } of drafts)
    workshop.edit(run, name, workshop.draftOf(name) ?? textOfFile(set.get(name) as InputFile));
  return { ...loaded, hasFailed: false };
}

/** The sources of the user's modules that include one of these, perhaps through another header. */
function includersOf(headers: readonly string[], set: FileSet): string[] {
  const candidates =
    headers.length === 0 ? [] : set.all().filter(({ name }) => /\.[eh]rl$/.test(name) && !set.isDependency(name));
  const reached = new Set(headers);
  for (const header of reached) {
    const mention = new RegExp(`^[ \\t]*-\\s*include.*["/]${baseNameOf(header).replace(/\W/g, '\\$&')}"`, 'm');
    for (const file of isHeader(header) ? candidates : []) if (mention.test(textOfFile(file))) reached.add(file.name);
  }
  const compiled = set.modulesBySource();
  return [...reached].filter((name) => compiled.has(name));
}

const TEST_FUNCTION = /^[a-z]\w*_test_?\(\s*\)\s*->/m;
const testedSources = new WeakMap<Uint8Array, boolean>();

function holdsTests(source: InputFile): boolean {
  const holds = testedSources.get(source.bytes) ?? TEST_FUNCTION.test(textOfFile(source));
  testedSources.set(source.bytes, holds);
  return holds;
}

interface Tests {
  /** Their source, if they are not in the module's code. */
  readonly uncompiled: string | undefined;
}

/** Those of the module and of its `_tests` module. */
function testsOf(run: Run, module: string): Tests[] {
  return [module, `${module}_tests`].flatMap((name): Tests[] => {
    const exports = run.files.module(name)?.beam.exports ?? [];
    if (exports.some(({ name, arity }) => arity === 0 && /_test_?$/.test(name.name)))
      return [{ uncompiled: undefined }];
    const source = run.files.set.named(fileNameOf(name, 'erl')).find(holdsTests);
    return source ? [{ uncompiled: source.name }] : [];
  });
}

export const hasTests = (run: Run, module: string): boolean => testsOf(run, module).length > 0;

export function compileTests(module: string, driver: Driver, workshop: Workshop): Promise<Compiled> {
  const edited = [module, `${module}_tests`]
    .flatMap((name) => driver.run.files.set.named(fileNameOf(name, 'erl')))
    .map(({ name }) => name)
    .filter((name) => workshop.draftOf(name) !== undefined);
  const uncompiled = testsOf(driver.run, module).flatMap(({ uncompiled }) => uncompiled ?? []);
  return recompile([...edited, ...uncompiled], driver, workshop, true);
}
