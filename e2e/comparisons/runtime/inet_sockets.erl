%% gen_tcp, gen_udp and inet, on loopback. The sandbox's own network must print the same.
-module(inet_sockets).
-export([main/0]).

-define(HERE, {127, 0, 0, 1}).

main() ->
    tcp(passive, [], fun(C, S) ->
        gen_tcp:send(C, ["he", <<"llo">>]),
        [gen_tcp:recv(S, 2), gen_tcp:recv(S, 0), gen_tcp:recv(S, 0, 0), gen_tcp:unrecv(S, "x"), gen_tcp:recv(S, 1),
         inet:peername(C) =:= inet:sockname(S), inet:getstat(C, [send_cnt, send_oct, send_pend])]
    end),
    tcp(closed, [], fun(C, S) ->
        gen_tcp:send(C, "end"), gen_tcp:close(C),
        [gen_tcp:recv(S, 3), gen_tcp:recv(S, 0), gen_tcp:recv(S, 0), gen_tcp:send(S, "x"), gen_tcp:send(C, "x"), gen_tcp:recv(C, 0)]
    end),
    tcp(half_closed, [{exit_on_close, false}], fun(C, S) ->
        gen_tcp:shutdown(C, write),
        [gen_tcp:recv(S, 0), gen_tcp:send(S, "still"), gen_tcp:recv(C, 5)]
    end),
    tcp(reset, [{show_econnreset, true}], fun(C, S) ->
        inet:setopts(C, [{linger, {true, 0}}]), gen_tcp:close(C), gen_tcp:recv(S, 0)
    end),
    tcp(active, [{packet, 2}, binary], fun(C, S) ->
        [gen_tcp:send(C, [N]) || N <- "abcde"], gen_tcp:close(C),
        [begin ok = inet:setopts(S, [{active, A}]), messages(S, N) end || {A, N} <- [{once, 1}, {2, 3}, {0, 1}, {true, 3}]]
    end),
    tcp(header, [{packet, 1}, binary, {header, 2}], fun(C, S) ->
        gen_tcp:send(C, "abcd"), gen_tcp:send(C, ""), [gen_tcp:recv(S, 0), gen_tcp:recv(S, 0), gen_tcp:recv(S, 1)]
    end),
    tcp(too_long, [{packet, 4}, {packet_size, 3}], fun(C, S) ->
        gen_tcp:send(C, "abcd"), inet:setopts(S, [{active, true}]), messages(S, 2)
    end),
    tcp(lines, [{packet, line}], fun(C, S) -> gen_tcp:send(C, "a\nbc\nd"), [gen_tcp:recv(S, 0, 50 + T) || T <- [9000, 9000, 0]] end),
    tcp(http, [{packet, http_bin}], fun(C, S) ->
        gen_tcp:send(C, "GET /a HTTP/1.1\r\nHost: h\r\n\r\nbad\r\nPUT / HTTP/1.0\r\n\r\n"),
        Passive = [gen_tcp:recv(S, 0) || _ <- "1234"],
        [Passive, inet:setopts(S, [{active, true}]), messages(S, 2)]
    end),
    tcp(large, [{packet, 4}, binary], fun(C, S) ->
        Data = binary:copy(<<"0123456789">>, 500000),
        spawn_link(fun() -> [ok = gen_tcp:send(C, Data) || _ <- "123"] end),
        [gen_tcp:recv(S, 0) =:= {ok, Data} || _ <- "123"]
    end),
    tcp(back_pressure, [{send_timeout, 100}, {linger, {true, 0}}], fun(C, _) ->
        Data = binary:copy(<<0>>, 100000),
        Fill = fun Fill(0) -> never; Fill(N) -> case gen_tcp:send(C, Data) of ok -> Fill(N - 1); Error -> Error end end,
        Fill(1000)
    end),
    tcp(new_owner, [{active, true}], fun(C, S) ->
        {Pid, Monitor} = spawn_monitor(fun() -> exit(messages(S, 1)) end),
        gen_tcp:controlling_process(S, Pid), gen_tcp:send(C, "x"),
        receive {'DOWN', Monitor, _, _, Got} -> {Got, messages(C, 1)} end
    end),
    tcp(options, [{nodelay, true}, {keepalive, true}], fun(_, S) ->
        [inet:getopts(S, [nodelay, keepalive, packet, mode, buffer, linger, send_timeout, high_watermark]), prim_inet:getstatus(S)]
    end),
    check(listener, fun() ->
        {ok, L} = gen_tcp:listen(0, [{ip, ?HERE}]),
        {ok, Port} = inet:port(L),
        {_, Monitor} = spawn_monitor(fun() -> exit(gen_tcp:accept(L)) end),
        [gen_tcp:accept(L, 50), gen_tcp:listen(Port, [{ip, ?HERE}]), gen_tcp:send(L, "x"), inet:peername(L), gen_tcp:close(L),
         receive {'DOWN', Monitor, _, _, Why} -> Why end, gen_tcp:connect(?HERE, Port, [])]
    end),
    check(udp, fun() ->
        [{ok, A}, {ok, B}] = [gen_udp:open(0, [{ip, ?HERE}, {active, false}, Mode]) || Mode <- [list, binary]],
        [{ok, PortA}, {ok, PortB}] = [inet:port(S) || S <- [A, B]],
        ok = gen_udp:send(A, ?HERE, PortB, "ping"),
        {ok, {From, PortA, Ping}} = gen_udp:recv(B, 0),
        ok = gen_udp:connect(B, ?HERE, PortA), ok = gen_udp:send(B, "pong"),
        inet:setopts(A, [{active, 1}]),
        [{udp, _, PortB, Pong}, Passive] = messages(A, 2),
        [From, Ping, Pong, Passive, gen_udp:recv(B, 0, 10), gen_udp:open(PortA, [{ip, ?HERE}]),
         gen_udp:send(A, ?HERE, PortB, binary:copy(<<0>>, 70000))]
    end),
    check(names, fun() ->
        {ok, Interfaces} = inet:getifaddrs(),
        [inet:getaddr("localhost", inet), [lists:member(loopback, F) || {_, [{flags, F}, {addr, ?HERE} | _]} <- Interfaces]]
    end).

tcp(Label, Given, Fun) ->
    check(Label, fun() ->
        Options = [{active, false} || not lists:keymember(active, 1, Given)] ++ Given,
        {ok, Listener} = gen_tcp:listen(0, [{ip, ?HERE} | Options]),
        {ok, Port} = inet:port(Listener),
        {ok, Client} = gen_tcp:connect(?HERE, Port, Options),
        {ok, Server} = gen_tcp:accept(Listener),
        try Fun(Client, Server) after [gen_tcp:close(S) || S <- [Listener, Client, Server]] end
    end).

messages(Socket, Count) ->
    [receive M when element(2, M) =:= Socket -> erlang:delete_element(2, M) after 20000 -> timeout end || _ <- lists:seq(1, Count)].

check(Label, Fun) -> io:format("~w: ~0p~n", [Label, try Fun() catch Class:Reason -> {Class, Reason} end]).
