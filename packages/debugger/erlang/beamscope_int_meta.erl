%% What a process that has attached to another talks to. In OTP that is the meta process, which
%% interprets the code. Here it only passes the engine's messages on under its own pid.
-module(beamscope_int_meta).

-export([attach/1, request/2, request/3]).
-export([attach_for/2]).

attach(Pid) when node(Pid) =/= node() ->
    {Meta, Watch} = spawn_monitor(node(Pid), ?MODULE, attach_for, [self(), Pid]),
    receive
        {Meta, attached} -> demonitor(Watch, [flush]), {ok, Meta};
        {'DOWN', Watch, _, _, _} -> error
    end;
attach(Pid) ->
    Client = self(),
    Meta = spawn(fun() -> relay(Client, monitor(process, Client)) end),
    case beamscope_int:attach(Pid, Meta) of
        true ->
            {ok, Meta};
        _ ->
            exit(Meta, kill),
            error
    end.

%% The engine knows only processes of its own node, so for a client on another this one stands in.
attach_for(Client, Pid) ->
    beamscope_int:attach(Pid, self()) =:= true orelse exit(normal),
    Client ! {self(), attached},
    relay(Client, monitor(process, Client)).

relay(Client, Monitor) ->
    receive
        {'DOWN', Monitor, _, _, _} ->
            exit(normal);
        {int, _} = News ->
            Client ! News;
        {trace_event, Event} ->
            Client ! {self(), {trace_output, fun(TermFormat) -> describe(Event, TermFormat) end}};
        Message ->
            Client ! {self(), Message}
    end,
    relay(Client, Monitor).

request(Meta, Request) when node(Meta) =/= node() ->
    erpc:call(node(Meta), ?MODULE, request, [Meta, Request]);
request(Meta, messages) ->
    case process_info(beamscope_int:debugged_by(Meta), messages) of
        {messages, Messages} -> Messages;
        undefined -> []
    end;
request(Meta, Order) ->
    beamscope_int:order(beamscope_int:debugged_by(Meta), Order).

request(Meta, Request, Argument) when node(Meta) =/= node() ->
    erpc:call(node(Meta), ?MODULE, request, [Meta, Request, Argument]);
request(Meta, stack_trace, true) ->
    request(Meta, stack_trace, all);
request(Meta, Request, Argument) ->
    request(Meta, beamscope_int:debugged_by(Meta), Request, Argument).

request(Meta, Pid, trace, Flag) ->
    beamscope_int:set_traced(Pid, Flag),
    Meta ! {trace, Flag};
request(Meta, Pid, stack_trace, Flag) ->
    beamscope_int:set_stack_trace(Pid, Flag),
    Meta ! {stack_trace, Flag};
request(_Meta, Pid, bindings, Level) ->
    bindings(Pid, Level);
request(_Meta, Pid, backtrace, Depth) ->
    [{Level, Call} || {Level, Call, _, _} <- beamscope_int:frames(Pid, Depth)];
request(_Meta, Pid, stack_frame, {Direction, From}) ->
    Callers = [{Level, {Module, Line}, Bindings}
               || {Level, {Module, _, _}, Line, Bindings} <- lists:nthtail(1, beamscope_int:frames(Pid, all) ++ [none])],
    case Direction of
        up -> hd([Frame || {Level, _, _} = Frame <- Callers, Level < From] ++ [top]);
        down -> lists:last([bottom | [Frame || {Level, _, _} = Frame <- Callers, Level > From]])
    end;
request(Meta, Pid, eval, {Module, Text}) ->
    request(Meta, Pid, eval, {Module, Text, nostack});
request(Meta, Pid, eval, {_Module, Text, Level}) ->
    Innermost = hd([Top || {Top, _, _, _} <- beamscope_int:frames(Pid, 1)] ++ [0]),
    MayRun = Level >= Innermost andalso beamscope_int:status(Pid) =:= break,
    case parse(Text) of
        error ->
            Meta ! {eval_rsp, 'Parse error'};
        [{var, _, Name}] = Expressions ->
            case int:get_binding(Name, bindings(Pid, Level)) of
                {value, _} when MayRun -> beamscope_int:evaluate(Pid, Innermost, Expressions);
                {value, Value} -> Meta ! {eval_rsp, Value};
                unbound -> Meta ! {eval_rsp, unbound}
            end;
        Expressions when MayRun ->
            beamscope_int:evaluate(Pid, Innermost, Expressions);
        _ ->
            Meta ! {eval_rsp, 'Only possible to inspect variables'}
    end.

%% The atom nostack is greater than any level, so it means the innermost frame.
bindings(Pid, Level) ->
    case beamscope_int:frames(Pid, 1) of
        [{Innermost, _, _, Bindings}] when Level >= Innermost -> Bindings;
        _ -> lists:append([Bindings || {Other, _, _, Bindings} <- beamscope_int:frames(Pid, all), Other =:= Level])
    end.

parse(Text) ->
    try
        {ok, Tokens, _} = erl_scan:string(string:trim(Text, trailing, ".\n") ++ " .", 1, [text]),
        {ok, Expressions} = erl_eval:extended_parse_exprs(Tokens),
        Expressions
    catch
        error:_ -> error
    end.

%%% The trace area's text. TermFormat is a control sequence such as "~p".

describe({call, Level, Line, Module, Name, Arguments}, TermFormat) ->
    Callee = case Module of
                 0 -> io_lib:format("~tw", [Name]);
                 _ -> io_lib:format("~w:~tw", [Module, Name])
             end,
    Shown = lists:join($,, [io_lib:format(TermFormat, [Argument]) || Argument <- Arguments]),
    io_lib:format("++ (~w) <~w> ~ts(~ts)~n", [Level, Line, Callee, Shown]);
describe({return, Level, Value}, TermFormat) ->
    io_lib:format("-- (~w) " ++ TermFormat ++ "~n", [Level, Value]);
describe({send, To, Message}, TermFormat) ->
    io_lib:format("==> ~w : " ++ TermFormat ++ "~n", [To, Message]);
describe({'receive', Level, HasTimeout}, _) ->
    io_lib:format("   (~w) receive ~s~n", [Level, ["with timeout" || HasTimeout]]);
describe({received}, _) ->
    "\n";
describe({received, Message}, TermFormat) ->
    io_lib:format("~n<== " ++ TermFormat ++ "~n", [Message]).
