import { atom, compareAtoms, formatAtom } from '@beamscope/term';
import type { BreakpointApi } from '../api.ts';
import { setBreakpoint, setCatchpoint } from '../breakpoints/prepare.ts';
import { withElixirPrefix } from '../elixir/parse.ts';
import { findBeam } from '../files/code-path.ts';
import { debugModule } from '../files/debugging.ts';
import type { Session } from '../session.ts';

export const breakpointApi = (session: Session): BreakpointApi => ({
  async expectExpression() {
    await session.privateNode.parse('ready');
  },

  setBreakpoint: (asked) =>
    session.command(async (driver) => {
      const { run } = driver;
      const { privateNode } = session;
      const breakpoint = { ...asked, module: withElixirPrefix(run, asked.module) };
      // A breakpoint in one of OTP's modules, or in a dependency, is the user's way to say that it shall be debugged.
      const beam = breakpoint.active && (await findBeam({ run, privateNode }, breakpoint.module));
      const problem = beam && beam.onLoad === undefined && (await debugModule(breakpoint.module, driver, privateNode));
      return problem ? { kind: 'refused', field: 'module', problem } : setBreakpoint(breakpoint, driver, privateNode);
    }),

  deleteBreakpoint: ({ module, line }) => session.give(() => ({ kind: 'deleteBreakpoint', module, line })),

  functionsOf(name) {
    const module = session.stage.driver?.run.engine.module(atom(name));
    const functions =
      module &&
      [...module.tree.functions.values()].filter(({ at }) => module.program.listing || at.file === module.tree.file);
    return functions
      ?.sort((left, right) => compareAtoms(left.name, right.name) || left.arity - right.arity)
      .map(({ name, arity }) => ({
        name: formatAtom(name),
        arity,
        lines: [...new Set(module?.firstLinesOf(name, arity))],
      }));
  },

  setCatchpoint: (catchpoint) => session.command((driver) => setCatchpoint(catchpoint, driver, session.privateNode)),

  deleteCatchpoint: (id) => session.give(() => ({ kind: 'deleteCatchpoint', id })),

  changeAllBreakpoints: (change) => session.give(() => ({ kind: 'changeAllBreakpoints', change })),
});
