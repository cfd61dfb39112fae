%% The interface of OTP's debugger module. In the page it shows Monitor. In a terminal, Monitor is a
%% process that prints each stop.
-module(debugger).

-export([start/0, start/1, start/2, stop/0, quick/3, auto_attach/1]).

%% OTP's name for it, which programs look for.
-define(MONITOR, dbg_wx_mon).

start() -> start(global, default).

start(wx) -> start();
start(Mode) when Mode =:= local; Mode =:= global -> start(Mode, default);
start([Character | _] = SettingsFile) when is_integer(Character) -> start(global, SettingsFile).

start(Mode, SettingsFile) when Mode =:= local; Mode =:= global ->
    HasWindow = beamscope_int:show(monitor),
    case whereis(?MONITOR) of
        undefined ->
            Caller = self(),
            Monitor = spawn(fun() -> run_monitor(Caller, HasWindow) end),
            receive {Monitor, ready} -> ok end,
            beamscope_int:set_local(Mode =:= local),
            load_settings(Mode, SettingsFile),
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
            beamscope_int:set_local(false);
        {int, {new_status, Pid, break, {Module, Line}}} ->
            io:format("~w has stopped at ~tw, line ~w. Attach to it with ia/1.~n", [Pid, Module, Line]),
            print_stops();
        _ ->
            print_stops()
    end.

%% As in OTP, a file that holds no settings is passed over.
load_settings(_Mode, default) ->
    ok;
load_settings(Mode, Path) ->
    try binary_to_term(element(2, file:read_file(Path))) of
        {debugger_settings, Settings} when is_list(Settings) -> [use_setting(Mode, Setting) || Setting <- Settings];
        _ -> ok
    catch
        error:badarg -> ok
    end.

use_setting(_, {auto_attach, {Events, Function}}) -> int:auto_attach(Events, Function);
use_setting(_, {auto_attach, false}) -> int:auto_attach(false);
use_setting(_, {stack_trace, Flag}) -> int:stack_trace(Flag);
use_setting(local, {files, Paths}) -> [interpret(fun int:i/1, Path) || Path <- Paths];
use_setting(global, {files, Paths}) -> [interpret(fun int:ni/1, Path) || Path <- Paths];
use_setting(_, {breaks, Breaks}) -> lists:foreach(fun restore_break/1, Breaks);
use_setting(_, _) -> ok.

%% The settings may come from another machine, where the sources were elsewhere.
interpret(Interpret, Path) ->
    Module = list_to_atom(filename:basename(Path, ".erl")),
    case {lists:member(Module, int:interpreted()), filelib:is_regular(Path)} of
        {true, _} -> ok;
        {false, true} -> Interpret(Path);
        {false, false} -> Interpret(Module)
    end.

restore_break({{Module, Line}, [Status, Action, _, Test]}) ->
    int:break(Module, Line),
    int:action_at_break(Module, Line, Action),
    Status =:= active orelse int:disable_break(Module, Line),
    Test =:= null orelse int:test_at_break(Module, Line, Test).
