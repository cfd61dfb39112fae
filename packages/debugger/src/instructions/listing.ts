// A module without abstract code is debugged in its disassembly, which counts as the one file that it includes.
import {
  type BeamFile,
  type BeamFunction,
  disassemble,
  type Instruction,
  type InstructionName,
  type ListingLine,
} from '@beamscope/beam';
import { breakLineOf } from '../break-lines.ts';
import { keyOf } from '../syntax/lower-calls.ts';
import type { ModuleTree } from '../syntax/lower-module.ts';
import type { FunctionDefinition } from '../syntax/tree.ts';
import { stopsIn } from './stops.ts';

/** A line of the listing that shows an instruction. */
export interface Row {
  readonly line: number;
  readonly instruction: Instruction;
  readonly isStop: boolean;
}

const FAILS_THE_CALL: InstructionName = 'func_info';

export class Listing {
  readonly fileName: string;
  readonly lines: readonly ListingLine[];
  /** Its functions have lines, but no clauses. */
  readonly tree: ModuleTree;
  /** By their positions in the Code chunk. */
  private readonly rows = new Map<number, Row>();
  private readonly entries = new Map<FunctionDefinition, BeamFunction>();

  /** Throws a `BeamFileError` for damaged code. */
  constructor(private readonly file: BeamFile) {
    this.fileName = `${file.name.name}.beam`;
    this.lines = disassemble(file);
    for (const [index, { at }] of this.lines.entries())
      if (at?.index === 0 && at.entry.name.name !== 'module_info') this.addFunction(at.entry, index + 1);
    const functions = new Map([...this.entries.keys()].map((each) => [keyOf(each.name, each.arity), each]));
    this.tree = {
      file: this.lines[0]?.location?.file ?? `${file.name.name}.erl`,
      includedFiles: [this.fileName],
      functions,
      declarations: {
        module: file.name,
        functions: new Set(file.functions.map(({ name, arity }) => keyOf(name, arity))),
        records: new Map(),
        nativeRecords: new Map(),
        imports: new Map(),
      },
    };
  }

  get text(): string {
    return this.lines.map(({ text }) => text).join('\n');
  }

  rowAt(position: number): Row | undefined {
    return this.rows.get(position);
  }

  entryOf(definition: FunctionDefinition): BeamFunction {
    return this.entries.get(definition) as BeamFunction;
  }

  /** The first instruction that a call of the function runs, as the `line` of a breakpoint. */
  startOf({ lines }: FunctionDefinition): number {
    const [, afterFuncInfo] = lines;
    return breakLineOf(this.tree, { file: this.fileName, line: afterFuncInfo });
  }

  /** The same for a line of the source, or else for the next one that the compiler has noted. */
  startOfSourceLine(asked: number): number | undefined {
    let best: { readonly row: number; readonly line: number } | undefined;
    for (const { line: row, instruction, isStop } of this.rows.values()) {
      const line = this.sourceLineOf(row) ?? 0;
      if (isStop && instruction.name !== FAILS_THE_CALL && line >= asked && (best === undefined || line < best.line))
        best = { row, line };
    }
    return best && breakLineOf(this.tree, { file: this.fileName, line: best.row });
  }

  sourceLineOf(row: number): number | undefined {
    const location = this.lines[row - 1]?.location;
    return location?.file === this.tree.file ? location.line : undefined;
  }

  private addFunction(entry: BeamFunction, firstLine: number): void {
    const instructions = this.file.instructionsOf(entry);
    const stops = stopsIn(instructions);
    const reader = this.file.readerOf(entry);
    const lines = new Set<number>();
    for (const [index, instruction] of instructions.entries()) {
      this.rows.set(reader.position, { line: firstLine + index, instruction, isStop: stops[index] });
      if (stops[index]) lines.add(firstLine + index);
      reader.next();
    }
    const at = { file: this.fileName, line: firstLine - 1 };
    this.entries.set({ name: entry.name, arity: entry.arity, clauses: [], funs: [], lines, at }, entry);
  }
}
