%% The carrier between the nodes of a session, for the flag `-proto_dist beamscope'.
%%
%% A connection is a stream on the session's loopback, so a cut or a delay hits it as it does a program's own
%% sockets. It is framed as OTP's TCP carrier frames it, so the gateway passes it to a real node unchanged.
%% Kernel's `inet_dist_*' settings are for real networks, and cannot keep a session's nodes apart.
-module(beamscope_dist).
-export([listen/2, address/0, accept/1, accept_connection/5, select/1, setup/5, close/1, setopts/2, getopts/2]).
-export([accepting/2, answering/6, calling/6, tick/1, counts/1]).

-include_lib("kernel/include/dist_util.hrl").
-include_lib("kernel/include/net_address.hrl").

-define(LOOPBACK, {127, 0, 0, 1}).
-define(FOR_HANDSHAKE, [{active, false}, {packet, 2}]).

%%% Being called

listen(Name, Host) ->
    {ok, Listener} = inet_tcp:listen(0, [{ip, ?LOOPBACK}, {backlog, 128} | ?FOR_HANDSHAKE]),
    {ok, Port} = inet:port(Listener),
    case beamscope_epmd:register_node(Name, Port) of
        {ok, Creation} -> {ok, {Listener, address(Host, {?LOOPBACK, Port}), Creation}};
        Refusal -> close(Listener), Refusal
    end.

close(Listener) -> inet_tcp:close(Listener).

accept(Listener) -> spawn_opt(?MODULE, accepting, [self(), Listener], [link, {priority, max}]).

accepting(Kernel, Listener) ->
    case inet_tcp:accept(Listener) of
        {ok, Stream} ->
            Kernel ! {accept, self(), Stream, inet, tcp},
            receive
                {Kernel, controller, Owner} ->
                    _ = inet_tcp:controlling_process(Stream, Owner),
                    Owner ! {self(), controller};
                {Kernel, unsupported_protocol} ->
                    exit(unsupported_protocol)
            end,
            accepting(Kernel, Listener);
        Failure ->
            exit(Failure)
    end.

accept_connection(Acceptor, Stream, ThisNode, Allowed, Patience) ->
    spawn_owner(answering, [Acceptor, Stream, ThisNode, Allowed, Patience]).

answering(Kernel, Acceptor, Stream, ThisNode, Allowed, Patience) ->
    receive {Acceptor, controller} -> ok end,
    Handshake = handshake(Kernel, Stream, ThisNode, dist_util:start_timer(Patience)),
    dist_util:handshake_other_started(Handshake#hs_data{allowed = Allowed}).

%%% Calling

select(Node) -> element(1, dist_util:split_node(Node)) =:= node.

setup(Node, Type, ThisNode, NameDomain, Patience) ->
    spawn_owner(calling, [Node, Type, ThisNode, NameDomain, Patience]).

calling(Kernel, Node, Type, ThisNode, NameDomain, Patience) ->
    Timer = dist_util:start_timer(Patience),
    {node, Name, Host} = dist_util:split_node(Node),
    suits(NameDomain, Host) orelse ?shutdown(Node),
    case dial(Name, Host) of
        {ok, Stream, Version} ->
            Handshake = handshake(Kernel, Stream, ThisNode, Timer),
            dist_util:handshake_we_started(
                Handshake#hs_data{other_node = Node, other_version = Version, request_type = Type});
        unreachable ->
            ?shutdown(Node)
    end.

%% Long and short names do not mix on a real network, so they must not here.
suits(NameDomain, Host) ->
    case {NameDomain, lists:member($., Host)} of
        {shortnames, true} -> complain(Host, "long", "short");
        {longnames, false} -> complain(Host, "short", "long");
        _ -> true
    end.

complain(Host, Its, Ours) ->
    logger:error("The host name ~ts is ~s, but this node uses ~s names.", [Host, Its, Ours]),
    false.

dial(Name, Host) ->
    case beamscope_epmd:address_please(Name, Host, inet) of
        {ok, _, Gateway, Version} -> dial({port, Gateway, Version});
        {ok, _} -> dial(beamscope_epmd:port_please(Name, Host))
    end.

dial({port, Port, Version}) ->
    case inet_tcp:connect(?LOOPBACK, Port, ?FOR_HANDSHAKE) of
        {ok, Stream} -> {ok, Stream, Version};
        {error, _} -> unreachable
    end;
dial(noport) ->
    unreachable.

%%% A connection

%% The process that shakes hands goes on to own the connection, and to tick it.
spawn_owner(Function, Arguments) ->
    spawn_opt(?MODULE, Function, [self() | Arguments], dist_util:net_ticker_spawn_options()).

handshake(Kernel, Stream, ThisNode, Timer) ->
    #hs_data{kernel_pid = Kernel,
             socket = Stream,
             this_node = ThisNode,
             this_flags = 0,
             timer = Timer,
             f_send = fun inet_tcp:send/2,
             f_recv = fun inet_tcp:recv/3,
             f_setopts_pre_nodeup = fun(_) -> inet:setopts(Stream, [{packet, 4}]) end,
             f_setopts_post_nodeup = fun(_) -> inet:setopts(Stream, [binary, {deliver, port}, {active, true}]) end,
             f_getll = fun inet:getll/1,
             f_address = fun(_, Node) -> address_of(Node, Stream) end,
             mf_tick = fun ?MODULE:tick/1,
             mf_getstat = fun ?MODULE:counts/1,
             mf_setopts = fun ?MODULE:setopts/2,
             mf_getopts = fun ?MODULE:getopts/2}.

address() ->
    {ok, Host} = inet:gethostname(),
    address(Host, undefined).

address(Host, Endpoint) -> #net_address{address = Endpoint, host = Host, protocol = tcp, family = inet}.

address_of(Node, Stream) ->
    case {dist_util:split_node(Node), inet:peername(Stream)} of
        {{node, _, Host}, {ok, Endpoint}} -> address(Host, Endpoint);
        _ -> ?shutdown(no_node)
    end.

%% `dist_util' looks in its mailbox to learn that a tick has failed.
tick(Stream) ->
    Outcome = inet_tcp:send(Stream, [], [force]),
    Outcome =:= {error, closed} andalso (self() ! {tcp_closed, Stream}),
    Outcome.

counts(Stream) ->
    case inet:getstat(Stream, [recv_cnt, send_cnt, send_pend]) of
        {ok, Pairs} ->
            #{recv_cnt := Received, send_cnt := Sent, send_pend := Pending} = maps:from_list(Pairs),
            {ok, Received, Sent, Pending};
        Failure ->
            Failure
    end.

setopts(Stream, Options) ->
    case [Option || {Key, _} = Option <- Options, lists:member(Key, [active, deliver, packet])] of
        [] -> inet:setopts(Stream, Options);
        Framing -> {error, {badopts, Framing}}
    end.

getopts(Stream, Keys) -> inet:getopts(Stream, Keys).
