%% Code under the debugger, with a breakpoint set in the module that is never reached.
-module(interpreted).
-export([all/0]).

all() ->
    {module, debugged} = int:i(debugged),
    ok = int:break(debugged, 1),
    Numbers = [N * 7919 rem 1000003 || N <- lists:seq(1, 100000)],
    [{int_calls, fun() -> debugged:fib(26) end},
     {int_comprehensions, fun() -> erlang:phash2(debugged:quicksort(lists:sublist(Numbers, 20000))) end},
     {int_records, fun() -> debugged:tally(Numbers, start) end}].
