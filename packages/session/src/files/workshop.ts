import type { CodeState, Diagnostic, Draft, InputFile, Progress } from '../api.ts';
import { ELIXIR_HELPER } from '../elixir/program.ts';
import type { PrivateNode } from '../private-node.ts';
import type { Run } from '../run/run.ts';
import { fileViews } from '../views/code.ts';
import type { Bench } from './bench.ts';
import { hasElixir } from './code-path.ts';
import { COMPILER_HELPER, type Compilation, compileSources } from './compile.ts';
import type { FileSet } from './file-set.ts';
import { bytesOfText, textOfFile } from './text.ts';

/** The user's work on code that no run has seen yet: drafts, and what the compilers said. It outlives a restart. */
export class Workshop {
  private texts = new Map<string, string>();
  /** By the first source of the compilation that gave them. */
  private readonly diagnostics = new Map<string, readonly Diagnostic[]>();
  private progress: Progress | undefined;
  private cancelCount = 0;
  private readonly warmed = new Set<string>();

  constructor(
    readonly privateNode: PrivateNode,
    private readonly onChange: () => void,
  ) {}

  readonly onProgress = (progress: Progress | undefined): void => {
    this.progress = progress;
    this.onChange();
  };

  bench(run: Run): Bench {
    return { run, privateNode: this.privateNode, onProgress: this.onProgress };
  }

  drafts(): Draft[] {
    return [...this.texts].map(([name, text]) => ({ name, text }));
  }

  draftOf(name: string): string | undefined {
    return this.texts.get(name);
  }

  /** For a new run, which does not wait for the old one's compiler. */
  restore(drafts: readonly Draft[]): void {
    this.cancel();
    this.texts = new Map(drafts.map(({ name, text }) => [name, text]));
    this.diagnostics.clear();
  }

  /** A text that is what the file holds is no draft. */
  edit(run: Run | undefined, name: string, text: string | undefined): void {
    const saved = run?.files.set.get(name);
    if (text === undefined || (saved && textOfFile(saved) === text)) this.texts.delete(name);
    else this.texts.set(name, text);
    if (text === undefined) this.forgetDiagnostics([name]);
    this.onChange();
  }

  /** The user has started to type, so a compile is likely to follow. */
  expectCompiling(run: Run, name: string): void {
    const helper = /\.[eh]rl$/.test(name) ? COMPILER_HELPER : name.endsWith('.ex') && hasElixir(run) && ELIXIR_HELPER;
    const key = `${run.world.release} ${helper}`;
    if (!helper || this.warmed.has(key)) return;
    this.warmed.add(key);
    void this.privateNode.ask('warm_up', [], helper);
  }

  draftFiles(isWanted: (name: string) => boolean): InputFile[] {
    return this.drafts().flatMap(({ name, text }) => (isWanted(name) ? [{ name, bytes: bytesOfText(text) }] : []));
  }

  async compile(run: Run, sources: readonly string[], set: FileSet, forTests = false): Promise<Compilation[]> {
    const { cancelCount } = this;
    const isCancelled = () => this.cancelCount !== cancelCount;
    const compilations = await compileSources(this.bench(run), sources, set, { forTests, isCancelled });
    this.forgetDiagnostics(sources);
    for (const { sources, diagnostics } of compilations) this.diagnostics.set(sources[0], diagnostics);
    return compilations;
  }

  cancel(): void {
    this.cancelCount++;
    this.privateNode.abandon();
  }

  state(run: Run | undefined): Omit<CodeState, 'modules'> {
    // A header that several modules include has its faults reported by each.
    const distinct = new Map([...this.diagnostics.values()].flat().map((each) => [JSON.stringify(each), each]));
    return {
      files: fileViews(run?.files.set, [...this.texts.keys()]),
      diagnostics: [...distinct.values()],
      progress: this.progress,
      hasElixir: run !== undefined && hasElixir(run),
    };
  }

  private forgetDiagnostics(files: readonly string[]): void {
    for (const [source, diagnostics] of this.diagnostics) {
      const others = diagnostics.filter(({ file }) => !files.includes(file));
      const areOfHeaders = files.includes(source) && source.endsWith('.erl');
      this.diagnostics.set(source, areOfHeaders ? [] : others);
    }
  }
}
