%% What opens an Attach Process window. Saved settings and calls of int:auto_attach/2 know it by OTP's name.
%% A terminal has no windows, so there it prints where the process is, and int:step/1 and the like move it.
-module(dbg_wx_trace).

-export([start/1, start/3, start/4]).

start(Pid, _Areas, _BackTraceSize) -> start(Pid).
start(Pid, _Areas, _BackTraceSize, _Strings) -> start(Pid).

start(Pid) ->
    case beamscope_int_nodes:on_node_of(Pid, show, []) =:= true orelse int:attached(Pid) of
        {ok, Meta} -> follow(Pid, Meta);
        _ -> ok
    end.

follow(Pid, Meta) ->
    receive
        {Meta, {break_at, Module, Line, _Level}} ->
            Bindings = [io_lib:format("    ~ts = ~tP~n", [Name, Value, 20]) || {Name, Value} <- int:meta(Meta, bindings, nostack)],
            io:format("~w ~tw:~w  ~ts~n~ts", [Pid, Module, Line, source_line(Module, Line), Bindings]),
            follow(Pid, Meta);
        {Meta, {exit_at, _Place, Reason, _Level}} ->
            io:format("~w has exited: ~tP~n", [Pid, Reason, 20]);
        _ ->
            follow(Pid, Meta)
    end.

source_line(Module, Line) ->
    try
        {ok, Text} = file:read_file(int:file(Module)),
        string:trim(lists:nth(Line, binary:split(Text, <<"\n">>, [global])))
    catch
        error:_ -> ""
    end.
