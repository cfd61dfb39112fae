%% Distribution between this node, which has a name on 127.0.0.1, and peers that it starts.
%% The words in PEER_COMMAND, one a line, start a peer. two_nodes.txt is what real OTP prints.
-module(two_nodes).
-export([main/0, echo/0, linked_to/1]).

main() ->
    logger:set_primary_config(level, none),
    process_flag(trap_exit, true),
    {Peer, Node} = peer(),
    signals(Node),
    spawning(Node),
    check(global, fun() ->
        global:sync(),
        {global:register_name(me, self()), peer:call(Peer, global, whereis_name, [me]), global:unregister_name(me)}
    end),
    bad_peers(Node),
    check(loss, fun() ->
        net_kernel:monitor_nodes(true, [nodedown_reason, {node_type, all}]),
        Pid = spawn_link(Node, ?MODULE, echo, []),
        monitor(process, Pid), monitor_node(Node, true), monitor_node(Node, true), monitor_node(Node, false),
        disconnect_node(Node),
        {lists:sort(take(3)), take(1), nodes(), erlang:send(Pid, x, [noconnect]), net_adm:ping(Node), take(1)}
    end),
    check(unreachable, fun() ->
        Nowhere = 'nowhere@127.0.0.1',
        monitor(process, {name, Nowhere}), monitor_node(Nowhere, true), spawn_request(Nowhere, erlang, node, [], []),
        lists:sort(take(3))
    end),
    peer:stop(Peer).

signals(Node) ->
    check(first_message_connects, fun() ->
        net_kernel:monitor_nodes(true, #{node_type => visible}),
        {net_kernel, Node} ! {'$gen_call', {self(), tag}, {is_auth, node()}},
        {take(2), net_kernel:monitor_nodes(false, #{node_type => visible}), nodes(connected, #{node_type => true})}
    end),
    Echo = spawn(Node, ?MODULE, echo, []),
    check(terms, fun() ->
        Atoms = [list_to_atom("é" ++ integer_to_list(N)) || N <- lists:seq(1, 3000)],
        [ask(Echo, T) =:= T || T <- [Atoms, Atoms, {self(), make_ref(), hd(erlang:ports())}, binary:copy(<<"abc">>, 1000000)]]
    end),
    check(identifiers, fun() ->
        Port = hd(erpc:call(Node, erlang, ports, [])),
        {list_to_pid(pid_to_list(Echo)) =:= Echo,
         [try erlang:F(Port) catch error:Reason -> Reason end || F <- [link, unlink, port_info]],
         [try erlang:F(Port, x) catch error:Reason -> Reason end || F <- [send, exit]]}
    end),
    check(aliases, fun() ->
        Alias = alias([reply]),
        [Echo ! {Alias, N} || N <- [1, 2]],
        {take(1), ask(Echo, 3)}
    end),
    check(links, fun() ->
        [A, B, C] = [spawn(Node, ?MODULE, echo, []) || _ <- "abc"],
        link(A), link(B), unlink(B), link(C), unlink(C), link(C),
        Linked = [erpc:call(Node, erlang, process_info, [P, links]) || P <- [A, B, C]],
        [exit(P, Why) || {P, Why} <- [{A, kill}, {B, b}, {C, c}]],
        Exits = lists:sort(take(2)),
        link(A),
        {Linked, Exits, take(1)}
    end),
    check(linked_from_there, fun() ->
        Here = spawn(?MODULE, echo, []),
        {There, _} = spawn_monitor(Node, ?MODULE, linked_to, [Here]),
        ask(There, ready),
        {process_info(Here, links), exit(Here, gone), take(1)}
    end),
    check(monitors, fun() ->
        Pid = spawn(Node, ?MODULE, echo, []),
        erpc:call(Node, erlang, register, [named, Pid]),
        monitor(process, {named, Node}, [{tag, mine}]), demonitor(monitor(process, Pid)), monitor(process, {none, Node}),
        {take(1), process_info(self(), monitors), erpc:call(Node, erlang, process_info, [Pid, monitored_by]), exit(Pid, done), take(1)}
    end),
    check(call_from_there, fun() -> catch erpc:call(Node, gen_server, call, [{none, node()}, x]) end),
    check(group_leader, fun() -> {group_leader(self(), Echo), ask(Echo, x), erpc:call(Node, erlang, process_info, [Echo, group_leader])} end),
    check(output, fun() -> erpc:call(Node, io, format, ["from there~n"]) end),
    check(sequential_trace, fun() ->
        seq_trace:set_token(label, mark),
        ask(Echo, x),
        try seq_trace:get_token(label) after seq_trace:set_token([]) end
    end).

spawning(Node) ->
    check(request, fun() -> spawn_request(Node, erlang, exit, [why], [monitor, {reply_tag, tag}]), take(2) end),
    check(bad_option, fun() -> spawn_request(Node, erlang, node, [], [nonsense]), take(1) end),
    check(parent, fun() -> erpc:call(Node, fun() -> process_info(self(), parent) end) end),
    check(abandoned, fun() ->
        Request = spawn_request(Node, timer, sleep, [infinity], [link, monitor]),
        case spawn_request_abandon(Request) of
            true -> erpc:call(Node, erlang, node, []), process_info(self(), [messages, monitors]);
            false -> receive {_, Request, ok, Pid} -> exit(Pid, kill), take(2), process_info(self(), [messages, monitors]) end
        end
    end).

%% This process plays the carrier of connections to nodes that do not exist.
bad_peers(Node) ->
    Control = fun(Term) -> <<131, Bytes/binary>> = term_to_binary(Term), Bytes end,
    Send = Control({2, '', self()}),
    Fragment = fun(Kind, Left, Bytes) -> <<131, Kind, 7:64, Left:64, Bytes/binary>> end,
    [check(Label, fun() -> {carry(Label, Frames), lists:member(Node, nodes())} end)
     || {Label, Frames} <- [{whole, [<<>>, <<131, 68, 0, Send/binary, 97, 1>>]},
                            {fragments, [Fragment(69, 2, <<0, Send/binary, 104, 1>>), Fragment(70, 1, <<97, 2>>)]},
                            {lost_in_a_fragment, [Fragment(69, 2, <<0, Send/binary, 104, 1>>)]},
                            {stray_fragment, [Fragment(70, 1, <<97, 2>>)]},
                            {noise, [<<1, 2, 3>>]},
                            {unknown_operation, [<<131, 68, 0, (Control({99}))/binary>>]},
                            {bad_link, [<<131, 68, 0, (Control({1, a, b}))/binary>>]},
                            {uncached_atom, [<<131, 68, 1, 0, 5, 104, 1, 82, 0>>]}]].

carry(Label, Frames) ->
    Name = list_to_atom(atom_to_list(Label) ++ "@127.0.0.1"),
    {Carrier, Monitor} = spawn_monitor(fun() ->
        erts_internal:new_connection(Name),
        Handle = erlang:setnode(Name, self(), {element(2, erts_internal:get_dflags()) band bnot 1, 9}),
        erlang:dist_ctrl_get_data_notification(Handle),
        none = erlang:dist_ctrl_get_data(Handle),
        {name, Name} ! hello,
        receive dist_data -> [_ | _] = erlang:dist_ctrl_get_data(Handle) end,
        true = lists:member(Name, nodes(hidden)),
        [erlang:dist_ctrl_put_data(Handle, Frame) || Frame <- Frames],
        receive after 100 -> exit(survived) end
    end),
    receive {'DOWN', Monitor, _, Carrier, Reason} -> {Reason, flush()} end.

peer() ->
    [Program | Words] = string:lexemes(os:getenv("PEER_COMMAND", filename:join([code:root_dir(), "bin", "erl"])), "\n"),
    {ok, Peer, Node} =
        peer:start(#{name => "there", host => "127.0.0.1", longnames => true, exec => {Program, Words}, wait_boot => 100000,
                     connection => standard_io,
                     args => ["-setcookie", atom_to_list(erlang:get_cookie()), "-pa", filename:dirname(code:which(?MODULE)),
                              "-kernel", "logger_level", "none", "-kernel", "inet_dist_use_interface", "{127,0,0,1}"]}),
    {Peer, Node}.

echo() -> receive {From, Message} -> From ! Message, echo() end.

linked_to(Pid) -> link(Pid), echo().

ask(Pid, Message) -> Pid ! {self(), Message}, receive Message -> Message after 30000 -> timeout end.

take(Count) -> [receive Message -> plain(Message) after 30000 -> timeout end || _ <- lists:seq(1, Count)].

flush() -> receive Message -> [Message | flush()] after 0 -> [] end.

plain(Pid) when Pid =:= self() -> self;
plain(Pid) when is_pid(Pid) -> {pid, node(Pid)};
plain(Reference) when is_reference(Reference) -> reference;
plain(Tuple) when is_tuple(Tuple) -> list_to_tuple(plain(tuple_to_list(Tuple)));
plain([Head | Tail]) -> [plain(Head) | plain(Tail)];
plain(Other) -> Other.

check(Label, Fun) ->
    io:format("~w: ~0p~n", [Label, plain(try Fun() catch Class:Reason -> {Class, Reason} end)]).
