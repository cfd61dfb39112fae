%% The short commands of OTP's i module, which the shell also has without the prefix.
-module(i).

-export([help/0, iv/0, im/0]).
-export([ii/1, ii/2, ini/1, ini/2, iq/1, inq/1, il/0]).
-export([ib/2, ib/3, ib/4, ibd/2, ibe/2, iba/3, ibc/3, ir/0, ir/1, ir/2, ir/3, ipb/0, ipb/1]).
-export([ia/1, ia/2, ia/3, ia/4, iaa/1, iaa/2, ist/1, ip/0, ic/0]).

-define(WINDOW, {dbg_wx_trace, start, []}).

help() ->
    Commands =
        [{"im()", "show Monitor"},
         {"iv()", "the version of OTP's Debugger that this one follows"},
         {"ii(Mod)", "debug a module, or a list of them"},
         {"iq(Mod)", "let it run compiled again"},
         {"ini(Mod), inq(Mod)", "as ii and iq, on all connected nodes"},
         {"il()", "list the debugged modules"},
         {"ib(Mod, Line)", "set a breakpoint"},
         {"ib(Mod, Name, Arity)", "set one in each clause of a function"},
         {"ibd(Mod, Line), ibe(Mod, Line)", "disable or enable it"},
         {"iba(Mod, Line, Action)", "after a stop: enable, disable or delete it"},
         {"ibc(Mod, Line, {M, F})", "stop only if M:F(Bindings) is true"},
         {"ir(Mod, Line), ir(Mod, Name, Arity)", "delete what ib has set"},
         {"ir(Mod), ir()", "delete a module's breakpoints, or all"},
         {"ipb(Mod), ipb()", "list a module's breakpoints, or all"},
         {"ip()", "list the processes that have run debugged code"},
         {"ic()", "take those that have exited off the list"},
         {"ia(Pid), ia(X, Y, Z)", "attach to a process"},
         {"ia(Pid, {M, F})", "let M:F(Pid) attach to it"},
         {"iaa(Events), iaa(Events, {M, F})", "attach at any of init, break and exit"},
         {"ist(Flag)", "keep all, no_tail or false of the call stack"}],
    [io:format("~-37s~s~n", [Call, Effect]) || {Call, Effect} <- Commands],
    ok.

iv() ->
    [_, Version] = string:split(filename:basename(code:lib_dir(debugger)), "-"),
    list_to_atom(Version).

im() ->
    case debugger:start() of
        {error, {already_started, Monitor}} -> Monitor;
        {ok, Monitor} -> Monitor
    end.

%%% Modules

ii(Modules) -> int:i(Modules).
ii(Modules, _Options) -> ii(Modules).
ini(Modules) -> int:ni(Modules).
ini(Modules, _Options) -> ini(Modules).
iq(Modules) -> int:n(Modules).
inq(Modules) -> int:nn(Modules).

il() ->
    Rows = [[atom_to_list(Module), source_of(Module)] || Module <- lists:sort(int:interpreted())],
    table("~-20ts     ~ts~n", [["Module", "File"] | Rows]).

source_of(Module) ->
    case int:file(Module) of
        {error, _} -> "not loaded";
        Path -> Path
    end.

%%% Breakpoints

ib(Module, Line) -> int:break(Module, Line).
ib(Module, Name, Arity) -> int:break_in(Module, Name, Arity).

ib(Module, Name, Arity, Test) ->
    Before = int:all_breaks(Module),
    ok = ib(Module, Name, Arity),
    [ibc(Module, Line, Test) || {{_, Line}, _} <- int:all_breaks(Module) -- Before],
    ok.

ibd(Module, Line) -> int:disable_break(Module, Line).
ibe(Module, Line) -> int:enable_break(Module, Line).
iba(Module, Line, Action) -> int:action_at_break(Module, Line, Action).
ibc(Module, Line, Test) -> int:test_at_break(Module, Line, Test).

ir() -> int:no_break().
ir(Module) -> int:no_break(Module).
ir(Module, Line) -> int:delete_break(Module, Line).
ir(Module, Name, Arity) -> int:del_break_in(Module, Name, Arity).

ipb() -> list_breaks(int:all_breaks()).

ipb(Name) when is_list(Name) -> ipb(list_to_atom(Name));
ipb(Module) -> list_breaks(int:all_breaks(Module)).

list_breaks(Breaks) ->
    Rows = [[text(Module), text(Line), text(Status), text(Action), test_text(Test)]
            || {{Module, Line}, [Status, Action, _, Test]} <- Breaks],
    table("~-15ts ~-9ts ~-12ts ~-12ts ~-21ts~n", [["Module", "Line", "Status", "Action", "Condition"] | Rows]).

test_text(null) -> "";
test_text({expression, Text}) when is_list(Text) -> Text;
test_text(Function) -> text(Function).

%%% Processes

ia(Pid) -> ia(Pid, ?WINDOW).
ia(X, Y, Z) -> ia(c:pid(X, Y, Z)).
ia(X, Y, Z, Function) -> ia(c:pid(X, Y, Z), Function).

ia(Pid, Function) ->
    case beamscope_int:status(Pid) of
        {error, not_interpreted} -> no_proc;
        _ -> int:attach(Pid, Function)
    end.

iaa(Events) -> iaa(Events, ?WINDOW).

iaa(false, _Function) -> int:auto_attach(false) =:= ok;
iaa(Events, Function) -> int:auto_attach(Events, Function) =:= ok.

ist(Flag) -> int:stack_trace(Flag) =:= ok.

ip() ->
    Rows = [[text(Pid), [text(Module), $:, text(Name), $/, text(length(Arguments))], text(Status), [text(Info) || Info =/= {}]]
            || {Pid, {Module, Name, Arguments}, Status, Info} <- int:snapshot()],
    table("~-12ts ~-21ts ~-9ts ~-21ts~n", [["Pid", "Initial Call", "Status", "Info"] | Rows]).

ic() -> int:clear().

text(Term) -> io_lib:format("~tw", [Term]).

table(Format, Rows) -> lists:foreach(fun(Row) -> io:format(Format, Row) end, Rows).
