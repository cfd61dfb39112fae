// A session file holds the fragment of a link, as text.
import type { Problem } from '@beamscope/session';
import type { Source } from '../actions/files.ts';

export const SESSION_EXTENSION = '.beamscope';
const REMOTE_PREFIX = 'file=';
const SESSION_FILE_LIMIT = 96 * 2 ** 20;

export const isSessionFile = ({ name }: { name: string }): boolean => name.toLowerCase().endsWith(SESSION_EXTENSION);

export const fragmentFor = (address: URL): string => REMOTE_PREFIX + encodeURIComponent(address.href);

/** An address that a session file may be fetched from. */
export function webAddress(text: string): URL | undefined {
  const address = URL.canParse(text) ? new URL(text) : undefined;
  return address && ['https:', 'http:'].includes(address.protocol) && !address.username ? address : undefined;
}

/** Gives nothing for a fragment that points to no file. */
export function addressInFragment(fragment: string): URL | Problem | undefined {
  if (!fragment.startsWith(REMOTE_PREFIX)) return undefined;
  const given = fragment.slice(REMOTE_PREFIX.length);
  return (
    webAddress(given) ??
    webAddress(new URLSearchParams(fragment).get('file') ?? '') ?? {
      title: 'This link points to no file on the web',
      detail: 'After #file= it must have an http or https address, without a user name.',
    }
  );
}

export const readSessionFile = ({ name, read }: Source): Promise<string | Problem> =>
  readText(name, async () => (await read()).stream());

export const fetchSessionFile = (address: URL): Promise<string | Problem> =>
  readText(address.href, async () => {
    const response = await fetch(address, { credentials: 'omit', referrerPolicy: 'no-referrer' }).catch(() => {
      throw new Error('Its server cannot be reached, or does not let other sites read it (CORS)');
    });
    if (!response.ok || response.body === null) throw new Error(`Its server answered ${response.status}`);
    return response.body;
  });

async function readText(name: string, open: () => Promise<ReadableStream<Uint8Array>>): Promise<string | Problem> {
  try {
    const reader = (await open()).getReader();
    let decoder: TextDecoder | undefined;
    let text = '';
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      // Windows saves pasted text as UTF-16.
      decoder ??= new TextDecoder(piece.value[0] === 0xff ? 'utf-16le' : 'utf-8');
      text += decoder.decode(piece.value, { stream: true });
      if (text.length <= SESSION_FILE_LIMIT) continue;
      await reader.cancel();
      return {
        title: `${name} is too large`,
        detail: `A session file may have up to ${SESSION_FILE_LIMIT / 2 ** 20} MB.`,
      };
    }
    return text;
  } catch (error) {
    return { title: `${name} could not be read`, detail: `${error instanceof Error ? error.message : error}.` };
  }
}
