%% Each worker adds one to a counter, yet the counter ends too low.
-module(race).
-export([run/1]).

run(WorkerCount) ->
    Counter = spawn_link(fun() -> counter(0) end),
    Workers = [spawn_monitor(fun() -> increment(Counter) end)
               || _ <- lists:seq(1, WorkerCount)],
    [receive {'DOWN', Monitor, _, _, _} -> ok end
     || {_, Monitor} <- Workers],
    read(Counter).

increment(Counter) ->
    Seen = read(Counter),
    Counter ! {write, Seen + 1}.

read(Counter) ->
    Counter ! {read, self()},
    receive
        {value, Value} -> Value
    end.

counter(Value) ->
    receive
        {read, From} ->
            From ! {value, Value},
            counter(Value);
        {write, New} ->
            counter(New)
    end.
