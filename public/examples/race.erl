%% Each worker adds one to a counter. That nearly always works.
-module(race).
-export([run/1]).

run(WorkerCount) ->
    Counter = ets:new(counter, [public]),
    ets:insert(Counter, {total, 0}),
    Workers = [spawn_monitor(fun() -> increment(Counter) end)
               || _ <- lists:seq(1, WorkerCount)],
    [receive {'DOWN', Monitor, _, _, _} -> ok end
     || {_, Monitor} <- Workers],
    WorkerCount = read(Counter).

increment(Counter) ->
    Seen = read(Counter),
    ets:insert(Counter, {total, Seen + 1}).

read(Counter) ->
    ets:lookup_element(Counter, total, 2).
