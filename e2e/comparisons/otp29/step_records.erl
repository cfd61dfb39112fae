%% otp: 29
%% Native records: made, read, updated and matched.
-module(step_records).
-export([main/0]).

main() ->
    stepper:interpret(demo_records),
    [stepper:enter({demo_records, Name, [Argument]}, [{until_exit, Order}])
     || {Name, Argument} <- [{move, 1}, {move, 0}, {wrong, a}], Order <- [step, next]].
