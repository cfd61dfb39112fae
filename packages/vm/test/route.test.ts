import { expect, test } from 'vitest';
import { History, Loopback } from '../src/index.ts';

const ADDRESS = { ip: [127, 0, 0, 1], port: 80 };
const [LISTENER, STREAM] = [1, 2];
const DELAY = 100;

/** A client and a server that are connected over a delayed route. */
function connection({ isAccepted = true } = {}) {
  let now = 0;
  const loopback = new Loopback(new History(), 'localhost', { now: () => now });
  const heard = { client: [], server: [] };
  const [client, server] = Object.values(heard).map((events) =>
    loopback.join((event) => events.push(event.error ?? event.kind)),
  );
  const accept = () => {
    server.accept(LISTENER, STREAM);
    server.setReading(STREAM, true);
  };
  loopback.changeRoute(client, server, { isCut: false, delay: DELAY });
  server.listen(LISTENER, ADDRESS);
  client.connect(STREAM, ADDRESS, undefined);
  client.setReading(STREAM, true);
  if (isAccepted) accept();
  const pass = (milliseconds) => {
    now += milliseconds * 1e6;
    loopback.deliverDue();
    return heard.client.splice(0);
  };
  pass(0);
  return { loopback, client, server, heard, accept, pass };
}

test('the last words of a peer arrive before the failure of a write to it', () => {
  const { client, server, pass } = connection();
  server.write(STREAM, Uint8Array.of(1));
  server.close(STREAM, false);
  client.write(STREAM, Uint8Array.of(2));
  expect([pass(0), pass(DELAY), pass(DELAY)]).toEqual([[], ['data', 'end'], ['epipe']]);
});

test('a write fails if its peer closes while it is under way', () => {
  const { client, server, pass } = connection();
  client.write(STREAM, Uint8Array.of(1));
  server.close(STREAM, false);
  expect([pass(DELAY), pass(DELAY)]).toEqual([['end'], ['epipe']]);
});

test('a cut resets a connection that is not yet accepted, and whose end was under way', () => {
  const { loopback, client, server, heard, accept } = connection({ isAccepted: false });
  client.close(STREAM, false);
  loopback.changeRoute(client, server, { isCut: true, delay: DELAY });
  accept();
  expect(heard.server.at(-1)).toBe('econnreset');
});
