import { atom, type Term } from '@beamscope/term';
import type { BreakpointSetting, Problem, SettingsApi } from '../api.ts';
import { setBreakpoint, setCatchpoint } from '../breakpoints/prepare.ts';
import { modulesNotOpen, notSettings } from '../breakpoints/problems.ts';
import { decodeSettings, encodeSettings } from '../breakpoints/settings-file.ts';
import { findBeam } from '../files/code-path.ts';
import { debugModule } from '../files/debugging.ts';
import { debuggingOf } from '../run/perform-debugging.ts';
import type { Run } from '../run/run.ts';
import type { Session } from '../session.ts';

export const settingsApi = (session: Session): SettingsApi => ({
  configure: (changes) => session.give(() => ({ kind: 'configure', ...changes })),

  saveSettings() {
    const run = session.stage.driver?.run as Run;
    const { breakpoints, debugging = debuggingOf(run) } = session.setup();
    const files = run.engine.modules().map(({ name, file }) => {
      const source = run.files.set.sourceOf(file)?.name;
      // Whoever loads the settings finds a module by the name of its file.
      return source?.endsWith('.erl') ? source : `${name.name}.erl`;
    });
    const functionOf = ({ module, line }: BreakpointSetting): Term | undefined => {
      const condition = run.engine.breakpoints.find(module, line)?.condition;
      return condition?.kind === 'function' ? [atom(condition.module), atom(condition.name)] : undefined;
    };
    return encodeSettings({ options: session.options, debugging, breakpoints, files }, functionOf);
  },

  loadSettings: ({ name, bytes }) =>
    session.command(async (driver) => {
      const settings = decodeSettings(bytes);
      if (settings === undefined) return [notSettings(name)];
      const { run } = driver;
      const { privateNode } = session;
      const problems: (Problem | undefined)[] = [];
      const lacking: string[] = [];
      for (const file of settings.files.filter((each) => each.endsWith('.erl'))) {
        const module = file.replace(/.*[/\\]/, '').slice(0, -'.erl'.length);
        if (await findBeam({ run, privateNode }, module)) problems.push(await debugModule(module, driver, privateNode));
        else lacking.push(module);
      }
      for (const breakpoint of settings.breakpoints) {
        const outcome = await setBreakpoint(breakpoint, driver, privateNode);
        if (outcome.kind === 'refused') problems.push(outcome.problem);
      }
      for (const { id: _, ...catchpoint } of settings.debugging.catchpoints) {
        const { event, exceptionClass, pattern } = catchpoint;
        const twin = debuggingOf(run).catchpoints.find(
          (other) => other.event === event && other.exceptionClass === exceptionClass && other.pattern === pattern,
        );
        problems.push(await setCatchpoint({ ...catchpoint, id: twin?.id }, driver, privateNode));
      }
      await driver.give(() => ({ command: { kind: 'configure', ...settings.debugging.settings } }));
      session.setOptions({ ...session.options, ...settings.options });
      return [
        ...problems.filter((problem) => problem !== undefined),
        ...(lacking.length > 0 ? [modulesNotOpen(lacking)] : []),
      ];
    }),
});
