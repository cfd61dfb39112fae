%% A loop to set a breakpoint in, on line 7.
-module(passing).
-export([loop/2]).

loop(0, Sum) -> Sum;
loop(N, Sum) ->
    Next = (Sum + N) rem 1000003,
    loop(N - 1, Next).
