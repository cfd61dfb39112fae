import type { PidText, Problem } from '../api.ts';
import { sentence } from '../problems.ts';

export const badFlags = (message: string): Problem => ({ title: 'These flags cannot be used', detail: `${message}.` });

export const badFilter = (message: string): Problem => ({
  title: 'The filter cannot be used',
  detail: `${sentence(message)} Write a pattern, such as {Key, _} when Key > 3.`,
});

export const badMessage = (message: string): Problem => ({
  title: 'The message was not sent',
  detail: `${sentence(message)} Write an Erlang expression, such as {ping, whereis(init)}.`,
});

export const gone = (what: string): Problem => ({
  title: `${what} is gone`,
  detail: 'It does not exist at this moment.',
});

export const noState = (pid: PidText, why: string): Problem => ({
  title: `${pid} does not give its state`,
  detail: `${sentence(why)} The values on its stack may include the state.`,
});

export const notADump = (name: string): Problem => ({
  title: `${name} is not a crash dump`,
  detail: 'A crash dump begins with =erl_crash_dump. If this one is compressed, unpack it first.',
});

export const otherDumpVersion = (name: string, version: string): Problem => ({
  title: `${name} cannot be read`,
  detail: `It has version ${version} of the format. Beamscope reads version 0.5, which OTP 21 to 29 write.`,
});

export const unreadableDump = (name: string, error: unknown): Problem => ({
  title: `${name} could not be read`,
  detail: `${sentence(error instanceof Error ? error.message : String(error))} Open it again.`,
});
