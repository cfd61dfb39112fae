import type { ShellApi } from '../api.ts';
import type { Session } from '../session.ts';

export const shellApi = (session: Session): ShellApi => ({
  startShell(language, node) {
    return session.command(async (driver) => {
      await driver.give(() => ({ command: { kind: 'startShell', language, node } }));
      return driver.run.shells.startCount;
    });
  },

  sendToShell(shell, text) {
    return session.give((run) => ({
      kind: 'input',
      shell,
      text,
      awaited: run.shells.find(shell)?.reading !== undefined,
    }));
  },

  async interrupt(shell) {
    // It does not wait behind other commands, which may be compiling.
    const { driver, preparation } = session.stage;
    if (preparation === undefined) await driver?.give(() => ({ command: { kind: 'interrupt', shell } }));
    session.publisher.publish();
  },
});
