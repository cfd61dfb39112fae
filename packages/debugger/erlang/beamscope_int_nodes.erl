%% Debugging on other nodes. Each has an engine of its own, so the node that has called int:ni/1 follows them:
%% it gives them its breakpoints and options, and an agent on each reports the processes there.
-module(beamscope_int_nodes).

-export([follow/1, everywhere/2, on_node_of/3, auto_attach/1, snapshot/0, clear/0]).
-export([adopt/3, agent/1, attach_from/5]).

%%% On the node that follows

%% Gives ok, or why the node cannot be debugged.
follow(Node) ->
    try
        beamscope_int:shares_engine(Node) orelse
            erpc:call(Node, ?MODULE, adopt, [beamscope_int:breaks(), beamscope_int:stack_trace(), from_here(beamscope_int:auto_attach())]),
        call(server(), {follow, Node})
    catch
        error:{exception, undef, _} -> {error, "it does not run on Beamscope"};
        error:{erpc, noconnection} -> {error, "there is no connection to it"}
    end.

%% Calls the engine here, and then those that are followed.
everywhere(Name, Arguments) ->
    Result = apply(beamscope_int, Name, Arguments),
    on_other_engines(Name, Arguments),
    Result.

auto_attach(Setting) ->
    on_other_engines(auto_attach, [from_here(Setting)]),
    beamscope_int:auto_attach(Setting).

on_node_of(Pid, Name, Arguments) when node(Pid) =:= node() ->
    apply(beamscope_int, Name, [Pid | Arguments]);
on_node_of(Pid, Name, Arguments) ->
    case rpc:call(node(Pid), beamscope_int, Name, [Pid | Arguments]) of
        {badrpc, _} -> {error, not_interpreted};
        Result -> Result
    end.

snapshot() -> beamscope_int:snapshot() ++ ask(snapshot).

clear() ->
    ask(clear),
    everywhere(clear, []).

on_other_engines(Name, Arguments) ->
    case [Node || Node <- ask(nodes), not beamscope_int:shares_engine(Node)] of
        [] -> [];
        Nodes -> erpc:multicall(Nodes, beamscope_int, Name, Arguments)
    end.

%% The process that attaches by itself starts here, where the user is.
from_here(false) -> false;
from_here({Flags, {Module, Name, Arguments}}) -> {Flags, {?MODULE, attach_from, [node(), Module, Name, Arguments]}}.

ask(Request) ->
    case whereis(?MODULE) of
        undefined -> [];
        Server -> call(Server, Request)
    end.

server() ->
    Server = spawn(fun() -> receive start -> serve(#{}, []) end end),
    try register(?MODULE, Server) of
        true -> Server ! start
    catch
        error:badarg -> exit(Server, kill)
    end,
    whereis(?MODULE).

call(Server, Request) ->
    Watch = monitor(process, Server),
    Server ! {Request, self(), Watch},
    receive
        {Watch, Answer} -> demonitor(Watch, [flush]), Answer;
        {'DOWN', Watch, _, _, Reason} -> exit(Reason)
    end.

%% Agents has the monitor of each node's agent. Processes are as in int:snapshot/0.
serve(Agents, Processes) ->
    receive
        {{follow, Node}, From, Tag} when is_map_key(Node, Agents) ->
            From ! {Tag, ok},
            serve(Agents, Processes);
        {{follow, Node}, From, Tag} ->
            {Agent, Watch} = spawn_monitor(Node, ?MODULE, agent, [self()]),
            receive
                {Agent, Theirs} ->
                    From ! {Tag, ok},
                    serve(Agents#{Node => Watch}, lists:foldl(fun note/2, Processes, [{new_process, Each} || Each <- Theirs]));
                {'DOWN', Watch, _, _, _} ->
                    From ! {Tag, {error, "there is no connection to it"}},
                    serve(Agents, Processes)
            end;
        {nodes, From, Tag} ->
            From ! {Tag, maps:keys(Agents)},
            serve(Agents, Processes);
        {snapshot, From, Tag} ->
            From ! {Tag, Processes},
            serve(Agents, Processes);
        {clear, From, Tag} ->
            From ! {Tag, []},
            serve(Agents, [Each || {_, _, Status, _} = Each <- Processes, Status =/= exit, Status =/= no_conn]);
        {event, Event} ->
            serve(Agents, note(Event, Processes));
        {triggered, Point, Theirs} ->
            follow_trigger(Point, lists:keyfind(Point, 1, beamscope_int:breaks()), Theirs, maps:keys(Agents)),
            serve(Agents, Processes);
        {'DOWN', _, process, Agent, _} ->
            Lost = [{new_status, Pid, no_conn, {}}
                    || {Pid, _, Status, _} <- Processes, node(Pid) =:= node(Agent), Status =/= exit, Status =/= no_conn],
            serve(maps:remove(node(Agent), Agents), lists:foldl(fun note/2, Processes, Lost))
    end.

note(Event, Processes) ->
    beamscope_int:tell_subscribers(Event),
    case Event of
        {new_process, {Pid, _, _, _} = Process} ->
            lists:keystore(Pid, 1, Processes, Process);
        {new_status, Pid, Status, Information} ->
            [case Each of {Pid, Call, _, _} -> {Pid, Call, Status, Information}; _ -> Each end || Each <- Processes]
    end.

%% A breakpoint that has disabled or deleted itself on one node does so on all.
follow_trigger({Module, Line}, {_, [_, delete | _]}, false, Nodes) ->
    erpc:multicall([node() | Nodes], beamscope_int, delete_break, [Module, Line]);
follow_trigger({Module, Line}, {_, [active, disable | _]}, {_, [inactive | _]}, Nodes) ->
    erpc:multicall([node() | Nodes], beamscope_int, change_break, [Module, Line, active, false]);
follow_trigger(_Point, _Ours, _Theirs, _Nodes) ->
    [].

%%% On a node that is followed

adopt(Breaks, StackTrace, AutoAttach) ->
    beamscope_int:stack_trace(StackTrace),
    beamscope_int:auto_attach(AutoAttach),
    [begin
         beamscope_int:add_break(Module, Line),
         [beamscope_int:change_break(Module, Line, Option, Value)
          || {Option, Value} <- [{active, Status =:= active}, {action, Action}, {condition, Test}]]
     end || {{Module, Line}, [Status, Action, _, Test]} <- Breaks].

agent(Server) ->
    monitor(process, Server),
    beamscope_int:subscribe(),
    Server ! {self(), beamscope_int:snapshot()},
    report(Server).

%% This node may follow others in turn, whose processes are not its to report.
report(Server) ->
    receive
        {'DOWN', _, process, Server, _} ->
            exit(normal);
        {int, {new_process, {Pid, _, _, _}} = Event} when node(Pid) =:= node() ->
            Server ! {event, Event};
        {int, {new_status, Pid, Status, Point} = Event} when node(Pid) =:= node() ->
            [Server ! {triggered, Point, lists:keyfind(Point, 1, beamscope_int:breaks())} || Status =:= break],
            Server ! {event, Event};
        _ ->
            ok
    end,
    report(Server).

attach_from(Pid, Node, Module, Name, Arguments) -> spawn(Node, Module, Name, [Pid | Arguments]).
