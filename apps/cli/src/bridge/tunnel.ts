import { connect, type Socket } from 'node:net';
import { hostOf } from '@beamscope/session';
import type { WebSocket } from 'ws';
import { Handshake, TunnelError } from './handshake.ts';
import { findPort } from './port-please.ts';

/** A node sends a larger term in fragments. */
export const LARGEST_FRAME = 4 * 2 ** 20;
/** A node at a breakpoint sends no ticks, since its clock is held. */
const TICK_MILLISECONDS = 5000;
const HANDSHAKE_MILLISECONDS = 30_000;
/** A shorter cookie may well be a word that the traffic has for other reasons. */
const SHORTEST_MASKED_COOKIE = 12;
/** The reason of a WebSocket's close may have 123 bytes. */
const LONGEST_REASON = 120;
const [CLOSED, FAILED] = [1000, 4000];

/** Cuts a stream into messages that have their size before them. */
class Framer {
  private unread: Buffer = Buffer.alloc(0);

  /** `sizeBytes` is asked for each message, since the end of the handshake changes it. */
  *add(bytes: Buffer, sizeBytes: () => number): Generator<Buffer> {
    this.unread = Buffer.concat([this.unread, bytes]);
    for (let head = sizeBytes(); this.unread.length >= head; head = sizeBytes()) {
      const end = head + this.unread.readUIntBE(0, head);
      if (end > LARGEST_FRAME) throw new TunnelError(`A frame had more than ${LARGEST_FRAME / 2 ** 20} MB`);
      if (this.unread.length < end) return;
      const message = this.unread.subarray(head, end);
      this.unread = this.unread.subarray(end);
      yield message;
    }
  }
}

function framed(message: Buffer, sizeBytes: number): Buffer {
  const head = Buffer.alloc(sizeBytes);
  head.writeUIntBE(message.length, 0, sizeBytes);
  return Buffer.concat([head, message]);
}

/** For `erlang:get_cookie()` and the like, since the page records all that it gets. */
function masked(frame: Buffer, cookie: string): Buffer {
  if (cookie.length < SHORTEST_MASKED_COOKIE) return frame;
  for (let at = frame.indexOf(cookie, 0, 'latin1'); at >= 0; at = frame.indexOf(cookie, at + 1, 'latin1'))
    frame.fill('*', at, at + cookie.length);
  return frame;
}

/** Joins one WebSocket of the page to one connection with a real node. Whatever goes wrong ends just these two. */
export async function runTunnel(page: WebSocket, node: string, cookie: string): Promise<void> {
  const handshake = new Handshake(node, cookie);
  const sizeBytes = () => (handshake.isDone ? 4 : 2);
  const [fromPage, fromNode] = [new Framer(), new Framer()];
  let socket: Socket | undefined;

  function end(why?: string): void {
    clearInterval(ticker);
    clearTimeout(deadline);
    socket?.end(() => socket?.destroy());
    page.resume();
    if (why === undefined) page.close(CLOSED);
    else page.close(FAILED, why.replace(/[^ -~]/g, '?').slice(0, LONGEST_REASON));
  }

  const guarded = (relay: (bytes: Buffer) => void) => (bytes: Buffer) => {
    try {
      if (page.readyState === page.OPEN) relay(bytes);
    } catch (error) {
      if (!(error instanceof TunnelError)) throw error;
      end(error.message);
    }
  };

  const ticker = setInterval(() => handshake.isDone && socket?.write(Buffer.alloc(4)), TICK_MILLISECONDS);
  const deadline = setTimeout(() => handshake.isDone || end('It did not answer in time'), HANDSHAKE_MILLISECONDS);
  page.on('close', () => end()).on('error', () => end());
  page.pause();
  const port = await findPort(node);
  if (typeof port === 'string' || page.readyState !== page.OPEN) return end(String(port));

  const real = connect({ host: hostOf(node), port, family: 4, noDelay: true });
  socket = real;
  real.on('error', (error: NodeJS.ErrnoException) =>
    end(
      error.code === 'ECONNRESET' && !handshake.isDone ? handshake.whyClosed : `The connection failed (${error.code})`,
    ),
  );
  real.on('close', () => end(handshake.isDone ? undefined : handshake.whyClosed));
  real.on('drain', () => page.resume());
  real.on(
    'data',
    guarded((bytes) => {
      const frames: Buffer[] = [];
      for (const message of fromNode.add(bytes, sizeBytes))
        frames.push(handshake.isDone ? framed(masked(message, cookie), 4) : framed(handshake.fromNode(message), 2));
      if (frames.length === 0) return;
      real.pause();
      page.send(Buffer.concat(frames), () => real.resume());
    }),
  );
  page.on(
    'message',
    guarded((bytes) => {
      for (const message of fromPage.add(bytes, sizeBytes))
        if (!real.write(handshake.isDone ? framed(message, 4) : framed(handshake.fromPage(message), 2))) page.pause();
    }),
  );
  page.resume();
}
