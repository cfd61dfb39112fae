import { createHash, timingSafeEqual } from 'node:crypto';
import { SESSION_COOKIE } from '@beamscope/session';

/** The connection cannot go on. The message is for the user, and holds no secret. */
export class TunnelError extends Error {}

const PUBLISHED = 1;
/** Where things are in the messages of version 6. */
const [LAST_FLAGS_AT, CHALLENGE_AT, NAME_AT] = [8, 9, 19];
const DIGEST_SIZE = 16;

const digestOf = (cookie: string, challenge: number): Buffer =>
  createHash('md5').update(`${cookie}${challenge}`, 'latin1').digest();

const tagOf = (message: Buffer): string => message.toString('latin1', 0, 1);

/** Or `global` on the real node would tell its whole cluster to connect to one that they cannot reach. */
function hidden(message: Buffer): Buffer {
  const copy = Buffer.from(message);
  copy[LAST_FLAGS_AT] &= ~PUBLISHED;
  return copy;
}

/**
 * Passes on the handshake of Erlang's distribution, and answers the challenges itself. So the page
 * shakes hands with a cookie that everyone knows, and learns nothing of the real one.
 */
export class Handshake {
  private awaited: 'name' | 'status' | 'answer' | 'challenge' | 'reply' | 'acknowledgement' | 'nothing' = 'name';
  private realChallenge = 0;
  private pageChallenge = 0;

  constructor(
    private readonly node: string,
    private readonly cookie: string,
  ) {}

  get isDone(): boolean {
    return this.awaited === 'nothing';
  }

  /** What it means if the real node hangs up now. */
  get whyClosed(): string {
    return this.awaited === 'acknowledgement'
      ? 'It refused the cookie. Give its own with --cookie'
      : 'It closed the connection during the handshake';
  }

  fromPage(message: Buffer): Buffer {
    const step = `${this.awaited} ${tagOf(message)}`;
    if (step === 'name N' && message.length > LAST_FLAGS_AT) return this.next('status', hidden(message));
    if (step === 'answer s') return this.next('challenge', message);
    if (step !== 'reply r' || message.length !== 5 + DIGEST_SIZE) throw new TunnelError('The page sent no handshake');
    this.pageChallenge = message.readUInt32BE(1);
    return this.next(
      'acknowledgement',
      Buffer.concat([message.subarray(0, 5), digestOf(this.cookie, this.realChallenge)]),
    );
  }

  fromNode(message: Buffer): Buffer {
    const step = `${this.awaited} ${tagOf(message)}`;
    if (step === 'status s') {
      const status = message.toString('latin1', 1);
      if (status === 'not_allowed') throw new TunnelError('It does not allow this node to connect');
      return this.next(status === 'alive' ? 'answer' : 'challenge', message);
    }
    if (step === 'challenge N' && message.length >= NAME_AT) {
      const name = message.toString('utf8', NAME_AT, NAME_AT + message.readUInt16BE(NAME_AT - 2));
      if (name !== this.node) throw new TunnelError(`It calls itself ${name}. Give that name to --connect`);
      this.realChallenge = message.readUInt32BE(CHALLENGE_AT);
      return this.next('reply', hidden(message));
    }
    if (step !== 'acknowledgement a' || message.length !== 1 + DIGEST_SIZE)
      throw new TunnelError('What answered is no Erlang node of OTP 23 or later');
    if (!timingSafeEqual(message.subarray(1), digestOf(this.cookie, this.pageChallenge)))
      throw new TunnelError('It does not know the cookie');
    return this.next('nothing', Buffer.concat([message.subarray(0, 1), digestOf(SESSION_COOKIE, this.pageChallenge)]));
  }

  private next(awaited: Handshake['awaited'], message: Buffer): Buffer {
    this.awaited = awaited;
    return message;
  }
}
