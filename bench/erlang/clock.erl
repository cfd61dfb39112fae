%% Times the workloads that a module's all/0 lists, and prints `{Name, Microseconds, Checksum}` for each.
-module(clock).
-export([best/1, sustained/2, prepare/1, repeat/2, once/1]).

%% The best of three runs.
best(Module) ->
    [begin
         {Micros, Checksum} = lists:min([once(Work) || _ <- [1, 2, 3]]),
         erlang:display({Name, Micros, Checksum})
     end || {Name, Work} <- Module:all()].

%% After a run to warm up, as many as fill the time. Their count takes the place of the checksum.
sustained(Module, Micros) ->
    [begin once(Work), erlang:display(fill(Name, Work, Micros, 0, 0)) end || {Name, Work} <- Module:all()].

fill(Name, _, Micros, Used, Count) when Used >= Micros -> {Name, Used, Count};
fill(Name, Work, Micros, Used, Count) -> fill(Name, Work, Micros, Used + element(1, once(Work)), Count + 1).

%% In the page the clock is virtual, so the host times calls of repeat/2.
prepare(Module) -> lists:foreach(fun({Name, Work}) -> persistent_term:put({?MODULE, Name}, Work) end, Module:all()).

repeat(Name, Count) -> lists:foreach(fun(_) -> once(persistent_term:get({?MODULE, Name})) end, lists:seq(1, Count)).

%% In a fresh process, so that no run inherits a heap.
once(Work) ->
    {Pid, Monitor} = spawn_monitor(fun() -> exit({timed, timer:tc(Work)}) end),
    receive
        {'DOWN', Monitor, process, Pid, {timed, Result}} -> Result;
        {'DOWN', Monitor, process, Pid, Reason} -> error(Reason)
    end.
