import { expect, test } from 'vitest';
import { compile, User } from './support.ts';

const echo = await compile(
  'echo',
  `-module(echo).
-export([run/0]).
run() ->
    {ok, Listener} = gen_tcp:listen(8080, [{packet, line}, {active, false}]),
    spawn_link(fun() -> serve(Listener) end),
    {ok, Socket} = gen_tcp:connect("localhost", 8080, [{packet, line}, {active, false}]),
    gen_tcp:send(Socket, "hello\\n"),
    Reply = gen_tcp:recv(Socket, 0, 100),
    Reply.
serve(Listener) ->
    {ok, Socket} = gen_tcp:accept(Listener),
    {ok, Line} = gen_tcp:recv(Socket, 0),
    gen_tcp:send(Socket, string:uppercase(Line)).
`,
);

test('a client and its server are debugged together, and the client does not time out meanwhile', async () => {
  const user = await User.with([echo]);
  await user.breakAt('echo', 13);
  await user.breakAt('echo', 9);
  const server = await user.runToStop('echo:run().');
  expect(user.bindings(server).Line).toBe('"hello\\n"');
  await new Promise((resolve) => setTimeout(resolve, 200));
  await user.session.order(server, 'continue');
  await user.until(() => user.stopped.some(({ pid }) => pid !== server));
  expect(user.bindings(user.stopped[0].pid).Reply).toBe('{ok,"HELLO\\n"}');
}, 60_000);
