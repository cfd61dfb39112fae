%% The interface of OTP's debugger module. In the page it shows Monitor. In a terminal, Monitor is a
%% process that prints each stop.
-module(debugger).

-export([start/0, start/1, start/2, stop/0, quick/3, auto_attach/1]).

%% OTP's name for it, which programs look for.
-define(MONITOR, dbg_wx_mon).

start() -> start(global, default).

start(Mode) when Mode =:= local; Mode =:= global; Mode =:= wx -> start(global, default);
start([Character | _] = SettingsFile) when is_integer(Character) -> start(global, SettingsFile).

start(Mode, SettingsFile) when Mode =:= local; Mode =:= global ->
    HasWindow = beamscope_int:show(monitor),
    case whereis(?MONITOR) of
        undefined ->
            Caller = self(),
            Monitor = spawn(fun() -> run_monitor(Caller, HasWindow) end),
            receive {Monitor, ready} -> ok end,
            load_settings(SettingsFile),
            {ok, Monitor};
        Monitor ->
            {error, {already_started, Monitor}}
    end.

stop() ->
    Watch = monitor(process, ?MONITOR),
    {?MONITOR, node()} ! stop,
    receive {'DOWN', Watch, _, _, _} -> ok end.

quick(Module, Name, Arguments) ->
    int:i(Module),
    auto_attach([init]),
    apply(Module, Name, Arguments).

auto_attach(Events) -> int:auto_attach(Events, {dbg_wx_trace, start, []}).

run_monitor(Caller, HasWindow) ->
    register(?MONITOR, self()),
    HasWindow orelse int:subscribe(),
    Caller ! {self(), ready},
    print_stops().

print_stops() ->
    receive
        stop ->
            ok;
        {int, {new_status, Pid, break, {Module, Line}}} ->
            io:format("~w has stopped at ~tw, line ~w. Attach to it with ia/1.~n", [Pid, Module, Line]),
            print_stops();
        _ ->
            print_stops()
    end.

%% As in OTP, a file that holds no settings is passed over.
load_settings(default) ->
    ok;
load_settings(Path) ->
    try binary_to_term(element(2, file:read_file(Path))) of
        {debugger_settings, Settings} when is_list(Settings) -> lists:foreach(fun use_setting/1, Settings);
        _ -> ok
    catch
        error:badarg -> ok
    end.

use_setting({auto_attach, {Events, Function}}) -> int:auto_attach(Events, Function);
use_setting({auto_attach, false}) -> int:auto_attach(false);
use_setting({stack_trace, Flag}) -> int:stack_trace(Flag);
use_setting({files, Paths}) -> lists:foreach(fun interpret/1, Paths);
use_setting({breaks, Breaks}) -> lists:foreach(fun restore_break/1, Breaks);
use_setting(_) -> ok.

%% The settings may come from another machine, where the sources were elsewhere.
interpret(Path) ->
    Module = list_to_atom(filename:basename(Path, ".erl")),
    case {lists:member(Module, int:interpreted()), filelib:is_regular(Path)} of
        {true, _} -> ok;
        {false, true} -> int:i(Path);
        {false, false} -> int:i(Module)
    end.

restore_break({{Module, Line}, [Status, Action, _, Test]}) ->
    int:break(Module, Line),
    int:action_at_break(Module, Line, Action),
    Status =:= active orelse int:disable_break(Module, Line),
    Test =:= null orelse int:test_at_break(Module, Line, Test).
