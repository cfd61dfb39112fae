import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { policyFor } from '../../apps/cli/src/serve/policy.ts';
import { inProject } from '../support/places.ts';

const read = (path) => readFileSync(inProject(path), 'utf8');
const UNITS = { MB: 2 ** 20, GB: 2 ** 30 };

test('each figure in limits.md is that of its constant', () => {
  const rows = read('docs/limits.md').match(/^\| (?!\*\*|What|---).*/gm);
  for (const row of rows) {
    const [, figure, unit, name, path] = /\| ([\d,]+) ?(MB|GB)? \|.*\[`(\w+)`\]\(\.\.\/(.*)\)/.exec(row);
    const arithmetic = new RegExp(`\\b${name}(?: =|:) (\\d[\\d_ *-]*)[,;]`).exec(read(path))?.[1];
    expect.soft(Function(`return ${arithmetic}`)(), row).toBe(Number(figure.replaceAll(',', '')) * (UNITS[unit] ?? 1));
  }
});

test('security.md names tests that exist, and the policy that is sent', () => {
  const page = read('docs/security.md');
  const named = [...page.matchAll(/\[([^\]]+)\]\(\.\.\/([^)]+)\)/g)];
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter(([, title, path]) => !read(path).includes(title)).map(([link]) => link)).toEqual([]);
  expect(page).toContain(policyFor('/assets/worker-a.js'));
});
