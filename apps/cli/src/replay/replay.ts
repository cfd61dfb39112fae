import { existsSync, readFileSync } from 'node:fs';
import { createSession, type OutputPiece, type Problem, type SessionApi, type SessionState } from '@beamscope/session';
import { replayHost } from './host.ts';

enum ExitStatus {
  Exact,
  Inexact,
  Refused,
}

const USAGE = 'Usage: beamscope replay FILE_OR_LINK';
const LISTED_STOPS = 20;

/** What a link's code wrote must not command the terminal. */
const harmless = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');

const say = (stream: NodeJS.WriteStream, text: string): Promise<unknown> =>
  new Promise((resolve) => stream.write(`${harmless(text)}\n`, resolve));

async function refuse({ title, detail }: Problem): Promise<ExitStatus> {
  await say(process.stderr, `beamscope: ${title}. ${detail}`);
  return ExitStatus.Refused;
}

export async function replay(commandArguments: readonly string[]): Promise<ExitStatus> {
  const [given] = commandArguments;
  if (given === '--help' || given === '-h') return say(process.stdout, USAGE).then(() => ExitStatus.Exact);
  if (commandArguments.length !== 1) return refuse({ title: 'replay takes one session file or link', detail: USAGE });
  const text = readLink(given);
  if (typeof text !== 'string') return refuse(text);

  const session = createSession(replayHost);
  let state = {} as SessionState;
  let output: OutputPiece[] = [];
  const failure = new Promise<Problem>((resolve) =>
    session.subscribe((update) => {
      state = { ...state, ...update.changed };
      output = [...(update.replacesOutput ? [] : output), ...update.output];
      if (state.node.kind === 'failed') resolve(state.node.problem);
    }),
  );
  const outcome = await Promise.race([session.openLink(text), failure]);
  if ('title' in outcome) return refuse(outcome);
  if (outcome.kind === 'refused') return refuse(outcome.problem);

  const { replay, problem, note } = outcome.value;
  const verdict = problem ? `${problem.title}. ${problem.detail}` : 'The replay was exact.';
  const transcript = output.map((piece) => piece.text).join('');
  const paragraphs = [note && `Note: ${note}`, transcript.trimEnd(), ...describeStops(session, state), verdict];
  await say(process.stdout, paragraphs.filter(Boolean).join('\n\n'));
  return replay === 'exact' && problem === undefined ? ExitStatus.Exact : ExitStatus.Inexact;
}

function readLink(given: string): string | Problem {
  if (/#file=/.test(given))
    return { title: 'This link points to a session file on the web', detail: 'Download that file, and replay it.' };
  if (!existsSync(given) && /(^|#|%23)v\d+\./.test(given)) return given;
  try {
    const bytes = readFileSync(given);
    return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
  } catch (error) {
    return { title: `${given} is no link, and could not be read as a file`, detail: (error as Error).message };
  }
}

function describeStops(session: SessionApi, { processes }: SessionState): string[] {
  const stopped = processes.filter(({ status }) => status === 'break').slice(0, LISTED_STOPS);
  return stopped.map(({ pid, place }) => {
    const bindings = session.inspect(pid)?.bindings ?? [];
    const lines = bindings.map(({ label, preview }) => `  ${label} = ${preview.map(({ text }) => text).join('')}`);
    return [`${pid} is stopped at ${place?.module}, line ${place?.line}`, ...lines].join('\n');
  });
}
