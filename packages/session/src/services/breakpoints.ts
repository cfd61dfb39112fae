import type { BreakpointApi } from '../api.ts';
import { setBreakpoint } from '../breakpoints.ts';
import type { Session } from '../session.ts';

export const breakpointApi = (session: Session): BreakpointApi => ({
  async expectExpression() {
    await session.privateNode.parse('ready');
  },

  setBreakpoint(breakpoint) {
    return session.command((driver) => setBreakpoint(breakpoint, driver, session.privateNode));
  },

  deleteBreakpoint({ module, line }) {
    return session.give(() => ({ kind: 'deleteBreakpoint', module, line }));
  },
});
