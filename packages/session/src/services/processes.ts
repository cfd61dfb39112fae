import type { ProcessApi } from '../api.ts';
import * as problems from '../problems.ts';
import type { Session } from '../session.ts';

export const processApi = (session: Session): ProcessApi => ({
  order(pid, order) {
    return session.give((run) => {
      const target = run.targetOf(pid);
      return target && { kind: 'order', ...target, order };
    });
  },

  continueAll() {
    return session.give(() => ({ kind: 'continueAll' }));
  },

  kill(pid) {
    return session.give((run) => {
      const target = run.targetOf(pid);
      return target && { kind: 'kill', ...target };
    });
  },

  evaluate(pid, level, text) {
    return session.command(async (driver) => {
      const parsed = await session.privateNode.parse(text);
      if (parsed.kind === 'error') return problems.unparsable('expression', text, parsed.message);
      const refusal = await driver.give((run) => {
        const target = run.targetOf(pid);
        return target && { command: { kind: 'evaluate', ...target, level, text }, expressions: parsed.value };
      });
      return refusal && (refusal.kind === 'refused' ? refusal.problem : problems.notStopped(pid));
    });
  },

  releaseClock(released) {
    return session.give(() => ({ kind: 'releaseClock', released }));
  },

  inspect(pid, level) {
    return session.stage.inspector?.inspect(pid, level, session.options);
  },
});
