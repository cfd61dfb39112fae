%% Debugs this module on a peer. remote_int.txt is what real OTP prints, but for its last two lines:
%% OTP's int documents the status no_conn, and gives exit.
-module(remote_int).
-export([main/0, double/1, attaches/2]).

double(N) ->
    Twice = 2 * N,
    {node(), Twice}.

attaches(Pid, Parent) -> Parent ! {attaches, node(), node(Pid)}.

main() ->
    [Program | Arguments] = string:lexemes(os:getenv("PEER_COMMAND"), "\n"),
    Flags = ["-setcookie", "biscuit", "-kernel", "inet_dist_use_interface", "{127,0,0,1}"],
    {ok, Peer, Node} = peer:start(#{name => debuggee, wait_boot => 100000, host => "127.0.0.1", exec => {Program, Arguments}, args => Flags}),
    {?MODULE, Beam, BeamPath} = code:get_object_code(?MODULE),
    show(ni, int:ni({?MODULE, os:getenv("SOURCE"), BeamPath, Beam})),
    global:sync(),
    int:subscribe(),
    int:break(?MODULE, 7),
    int:action_at_break(?MODULE, 7, disable),
    Request = erpc:send_request(Node, ?MODULE, double, [21]),
    Pid = await(break),
    show(snapshot, [{node(P), Call, Status, Place} || {P, Call, Status, Place} <- int:snapshot()]),
    {ok, Meta} = int:attached(Pid),
    receive {Meta, {break_at, _, First, _}} -> show(attached, {First, int:meta(Meta, bindings, nostack)}) end,
    int:meta(Meta, step),
    receive {Meta, {break_at, _, Second, _}} -> show(step, {Second, lists:sort(int:meta(Meta, bindings, nostack))}) end,
    int:continue(Pid),
    show(result, erpc:receive_response(Request)),
    await(exit),
    show(breaks, int:all_breaks()),
    int:clear(),
    int:enable_break(?MODULE, 7),
    int:auto_attach([break], {?MODULE, attaches, [self()]}),
    spawn(Node, ?MODULE, double, [1]),
    receive {attaches, _, _} = Attaches -> show(auto_attach, Attaches) end,
    int:auto_attach(false),
    int:nn(?MODULE),
    show(nn, {int:interpreted(), erpc:call(Node, ?MODULE, double, [2])}),
    peer:stop(Peer),
    show(lost, node(await(no_conn))),
    show(snapshot, [Status || {_, _, Status, _} <- int:snapshot()]).

await(Status) -> receive {int, {new_status, Pid, Status, _}} -> Pid after 30000 -> self() end.

show(Label, Term) -> io:format("~w: ~0p~n", [Label, Term]).
