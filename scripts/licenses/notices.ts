import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from '../support/places.ts';

export interface Notice {
  readonly of: string;
  readonly text: string;
}

const RULE = '='.repeat(78);

/** The files in a folder that say who made it, and on what terms. */
export const licenseTextsIn = (folder: string): string[] =>
  namesIn(folder)
    .filter((name) => /^(licen[cs]e|copying|copyright|notice|third-?party-?notices)/i.test(name))
    .map((name) => join(folder, name))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
    .map((file) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n').trim());

/** Each text stands once, under the names of all that it is for. */
export function formatNotices(introduction: string, notices: readonly Notice[]): string {
  const byText = new Map<string, Set<string>>();
  for (const { of, text } of notices) byText.set(text, (byText.get(text) ?? new Set()).add(of));
  const sections = [...byText].map(([text, names]) => [RULE, ...names, RULE, '', text].join('\n'));
  return `${[introduction, ...sections].join('\n\n')}\n`;
}
