%% The factorial, by body recursion.
-module(fact).
-export([fac/1]).

fac(0) ->
    1;
fac(N) when N > 0 ->
    Rest = fac(N - 1),
    N * Rest.
