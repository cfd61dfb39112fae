import { atom, charlistOf, FALSE, listOf, OK, type Term, TRUE, textOf } from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import { anAtom, anyTerm, bif, defineBifs, processBif } from '../define.ts';
import { oneOf } from '../options.ts';

const SIGNALS = [
  'sighup',
  'sigquit',
  'sigabrt',
  'sigalrm',
  'sigterm',
  'sigusr1',
  'sigusr2',
  'sigchld',
  'sigstop',
  'sigtstp',
  'sigcont',
  'sigwinch',
  'siginfo',
];

function settingOf(term: Term): string | undefined {
  const text = textOf(term);
  return text?.includes('\0') ? undefined : text;
}

function nameOf(term: Term): string | undefined {
  const text = settingOf(term);
  return text?.includes('=') ? undefined : text;
}

export const osBifs = [
  ...defineBifs('os', {
    'env/0': processBif([], ({ node: { environment } }) =>
      listOf(environment.keys().map((name) => [charlistOf(name), charlistOf(environment.get(name) as string)])),
    ),
    'getenv/1': processBif([anyTerm], ({ node }, variable) => {
      const name = nameOf(variable);
      if (name === undefined) return badarg();
      const value = node.environment.get(name);
      return value === undefined ? FALSE : charlistOf(value);
    }),
    'putenv/2': processBif([anyTerm, anyTerm], ({ node }, variable, setting) => {
      const [name, value] = [nameOf(variable), settingOf(setting)];
      if (name === undefined || value === undefined) return badarg();
      node.environment.set(name, value);
      return TRUE;
    }),
    'unsetenv/1': processBif([anyTerm], ({ node }, variable) => {
      const name = nameOf(variable);
      if (name === undefined) return badarg();
      node.environment.delete(name);
      return TRUE;
    }),
    'getpid/0': processBif([], ({ node }) => charlistOf(String(node.host.osPid))),
    // No signal of the operating system reaches a node, so there is nothing to set.
    'set_signal/2': bif([anAtom, anAtom], (signal, how) =>
      oneOf(signal, SIGNALS) && oneOf(how, ['default', 'handle', 'ignore']) ? OK : badarg(),
    ),
  }),
  ...defineBifs('io', { 'printable_range/0': bif([], () => atom('latin1')) }),
  ...defineBifs('error_logger', { 'warning_map/0': bif([], () => atom('warning')) }),
];
