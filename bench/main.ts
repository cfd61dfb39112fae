// pnpm bench [NAME...]: runs the files in benchmarks/, or the named ones, and prints their figures as Markdown.
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { buildRuntime } from '../scripts/steps.ts';
import { runScript, ScriptError } from '../scripts/support/commands.ts';
import { inProject, namesIn } from '../scripts/support/places.ts';
import { type Benchmark, formatFigures } from './support/figures.ts';

await runScript(async () => {
  const all = namesIn(inProject('bench/benchmarks')).map((file) => basename(file, '.ts'));
  const chosen = process.argv.slice(2);
  const unknown = chosen.find((name) => !all.includes(name));
  if (unknown !== undefined) throw new ScriptError(`There is no benchmark ${unknown}. These exist: ${all.join(', ')}.`);
  buildRuntime();
  console.log(`\n${cpus().length} × ${cpus()[0]?.model}, Node.js ${process.versions.node}`);
  for (const name of chosen.length > 0 ? chosen : all) {
    const { title, measure }: Benchmark = await import(`./benchmarks/${name}.ts`);
    try {
      console.log(`\n### ${title} (\`${name}\`)\n\n${formatFigures(await measure())}`);
    } catch (error) {
      // The other figures are still worth having.
      console.error(`\n${name} failed:`, error instanceof ScriptError ? error.message : error);
      process.exitCode = 1;
    }
  }
});
