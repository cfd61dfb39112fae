%% The interface of OTP's int module, on Beamscope's debugger.
-module(int).

-export([i/1, i/2, ni/1, ni/2, n/1, nn/1, interpreted/0, file/1, interpretable/1]).
-export([auto_attach/0, auto_attach/1, auto_attach/2, stack_trace/0, stack_trace/1]).
-export([break/2, delete_break/2, break_in/3, del_break_in/3, no_break/0, no_break/1,
         disable_break/2, enable_break/2, action_at_break/3, test_at_break/3, get_binding/2,
         all_breaks/0, all_breaks/1]).
-export([snapshot/0, clear/0, continue/1, continue/3]).
%% Undocumented in OTP, but what debuggers and editors use.
-export([start/0, stop/0, subscribe/0, attach/2, step/1, next/1, finish/1,
         attached/1, meta/2, meta/3, contents/2, functions/1]).

-import(beamscope_int_nodes, [everywhere/2, on_node_of/3]).

%%% Modules

i(Modules) -> interpret(Modules, []).
i(Modules, _Options) -> i(Modules).

ni(Modules) -> interpret(Modules, nodes()).
ni(Modules, _Options) -> ni(Modules).

interpret([First | _] = Modules, Nodes) when is_atom(First); is_list(First); is_tuple(First) ->
    case [interpret(Module, Nodes) || Module <- Modules] of
        [Outcome] -> Outcome;
        _ -> ok
    end;
interpret([], _Nodes) ->
    ok;
interpret({Module, Source, BeamPath, Beam}, Nodes) ->
    Arguments = [Module, Source, BeamPath, Beam, beamscope_int_files:elixir(Beam, Source)],
    case apply(beamscope_int_files, load, Arguments) of
        ok ->
            interpret_on(Nodes, Module, Arguments);
        {error, Why} ->
            io:format("** Cannot interpret ~tp: ~tp~n", [Module, Why]),
            error
    end;
interpret(Name, Nodes) ->
    case beamscope_int_files:find(Name) of
        {ok, Module, Source, BeamPath, Beam} ->
            interpret({Module, Source, BeamPath, Beam}, Nodes);
        {error, _} ->
            %% The page debugs a .beam that came without its source.
            case lists:member(Name, interpreted()) andalso code:get_object_code(Name) of
                {_, Beam, BeamPath} when Nodes =/= [] ->
                    interpret_on(Nodes, Name, [Name, none, BeamPath, Beam, none]);
                false ->
                    io:format("** Invalid beam file or no abstract code: ~tp~n", [Name]),
                    error;
                _ ->
                    {module, Name}
            end
    end.

interpret_on(Nodes, Module, Arguments) ->
    [io:format("** Cannot interpret ~tp on ~tp: ~tp~n", [Module, Node, Why])
     || Node <- Nodes, {_, Why} <- [load_on(Node, Arguments)]],
    {module, Module}.

load_on(Node, Arguments) ->
    case beamscope_int_nodes:follow(Node) of
        ok -> rpc:call(Node, beamscope_int_files, load, Arguments);
        Refusal -> Refusal
    end.

n(Modules) -> release(Modules, []).

nn(Modules) -> release(Modules, nodes()).

release([First | _] = Modules, Nodes) when is_atom(First); is_list(First) ->
    lists:foreach(fun(Module) -> release(Module, Nodes) end, Modules);
release([], _Nodes) ->
    ok;
release(Module, Nodes) when is_atom(Module) ->
    [rpc:call(Node, beamscope_int, release, [Module]) || Node <- Nodes],
    beamscope_int:release(Module);
release(Path, Nodes) ->
    release(list_to_atom(filename:basename(Path, ".erl")), Nodes).

interpreted() -> beamscope_int:modules().

file(Module) when is_atom(Module) -> beamscope_int:source(Module).

interpretable(Name) ->
    case beamscope_int_files:find(Name) of
        {error, _} = Refusal -> Refusal;
        _ -> true
    end.

contents(Module, _Pid) -> beamscope_int_files:numbered_lines(file(Module)).

functions(Module) -> beamscope_int:functions(Module).

%%% Options

auto_attach() -> beamscope_int:auto_attach().

auto_attach(false) -> beamscope_int_nodes:auto_attach(false).

auto_attach([], _Function) ->
    auto_attach(false);
auto_attach(Flags, {Module, Name}) ->
    auto_attach(Flags, {Module, Name, []});
auto_attach(Flags, {Module, Name, Arguments} = Function) when is_atom(Module), is_atom(Name), length(Arguments) >= 0 ->
    [] = lists:usort(Flags) -- [init, break, exit],
    beamscope_int_nodes:auto_attach({Flags, Function}).

stack_trace() -> beamscope_int:stack_trace().

stack_trace(true) -> stack_trace(all);
stack_trace(Flag) when Flag =:= all; Flag =:= no_tail; Flag =:= false -> everywhere(stack_trace, [Flag]).

%%% Breakpoints

break(Module, Line) when is_atom(Module), is_integer(Line) -> everywhere(add_break, [Module, Line]).

delete_break(Module, Line) when is_atom(Module), is_integer(Line) -> everywhere(delete_break, [Module, Line]).

break_in(Module, Name, Arity) -> each_clause(fun break/2, Module, Name, Arity).

del_break_in(Module, Name, Arity) -> each_clause(fun delete_break/2, Module, Name, Arity).

each_clause(Action, Module, Name, Arity) when is_atom(Module), is_atom(Name), is_integer(Arity) ->
    case beamscope_int:first_lines(Module, Name, Arity) of
        [] -> {error, function_not_found};
        Lines -> lists:foreach(fun(Line) -> Action(Module, Line) end, Lines)
    end.

no_break() -> everywhere(clear_breaks, []).

no_break(Module) when is_atom(Module) -> everywhere(clear_breaks, [Module]).

disable_break(Module, Line) -> change_break(Module, Line, active, false).

enable_break(Module, Line) -> change_break(Module, Line, active, true).

action_at_break(Module, Line, Action) when Action =:= enable; Action =:= disable; Action =:= delete ->
    change_break(Module, Line, action, Action).

test_at_break(Module, Line, {TestModule, Name} = Test) when is_atom(TestModule), is_atom(Name) ->
    change_break(Module, Line, condition, Test).

change_break(Module, Line, Option, Value) when is_atom(Module), is_integer(Line) ->
    everywhere(change_break, [Module, Line, Option, Value]).

get_binding(Variable, Bindings) ->
    case lists:keyfind(Variable, 1, Bindings) of
        {_, Value} -> {value, Value};
        false -> unbound
    end.

all_breaks() -> beamscope_int:breaks().

all_breaks(Module) when is_atom(Module) -> [Break || {{Home, _}, _} = Break <- all_breaks(), Home =:= Module].

%%% Processes

%% The engine is part of the node. This process only gives its clients something to monitor.
start() ->
    case whereis(dbg_iserver) of
        undefined ->
            Server = spawn(fun() -> receive stop -> ok end end),
            register(dbg_iserver, Server),
            {ok, Server};
        Server ->
            {error, {already_started, Server}}
    end.

stop() ->
    {dbg_iserver, node()} ! stop,
    n(interpreted()),
    no_break(),
    clear().

subscribe() -> beamscope_int:subscribe().

snapshot() -> beamscope_int_nodes:snapshot().

clear() -> beamscope_int_nodes:clear().

continue(Pid) when is_pid(Pid) -> on_node_of(Pid, order, [continue]).
continue(X, Y, Z) -> continue(c:pid(X, Y, Z)).
step(Pid) -> on_node_of(Pid, order, [step]).
next(Pid) -> on_node_of(Pid, order, [next]).
finish(Pid) -> on_node_of(Pid, order, [finish]).

attach(Pid, {Module, Name}) ->
    attach(Pid, {Module, Name, []});
attach(Pid, {Module, Name, Arguments}) ->
    spawn(Module, Name, [Pid | Arguments]),
    ok.

attached(Pid) -> beamscope_int_meta:attach(Pid).

meta(Meta, Request) -> beamscope_int_meta:request(Meta, Request).

meta(Meta, Request, Argument) -> beamscope_int_meta:request(Meta, Request, Argument).
