import { type Atom, atom, listOf, type Term } from '@beamscope/term';
import { trap } from '../execution/control.ts';
import { raiseError } from '../execution/errors.ts';
import { machine, type Result } from '../execution/machine.ts';
import { blame } from '../execution/stacktrace.ts';
import type { Program } from '../interpret/program.ts';
import { Callable, type Compiled } from './callable.ts';
import type { CodeTable } from './code-table.ts';

const UNDEFINED_FUNCTION = atom('undefined_function');

/** What a call of `Module:Name` goes through. It follows whichever version is current. */
export class ExportEntry extends Callable {
  private resolved: Callable | undefined = undefined;

  constructor(
    private readonly table: CodeTable,
    module: Atom,
    name: Atom,
    arity: number,
  ) {
    super(module, name, arity);
  }

  /** The function that a call reaches now, if there is one. */
  get target(): Callable | undefined {
    this.resolved ??= this.table.resolve(this);
    return this.resolved;
  }

  link(): Compiled {
    const { target } = this;
    if (target === undefined)
      return (_room, ...callArguments) => this.callErrorHandler(callArguments.slice(0, this.arity));
    this.code = this.table.node.tracing.breakpoints.interceptExport(this, target.code ?? target.link());
    return this.code;
  }

  override findProgram(): Program | undefined {
    return this.table.node.tracing.breakpoints.mayIntercept(this.module) ? undefined : this.target?.findProgram();
  }

  override unlink(): void {
    super.unlink();
    this.resolved = undefined;
  }

  private callErrorHandler(callArguments: readonly Term[]): Result {
    const handler = this.table.exportOf(machine.process.errorHandler, UNDEFINED_FUNCTION, 3);
    if (handler.target !== undefined) return trap(handler, [this.module, this.name, listOf(callArguments)]);
    const marker = raiseError(atom('undef'));
    blame(this.module, this.name, callArguments);
    return marker;
  }
}
