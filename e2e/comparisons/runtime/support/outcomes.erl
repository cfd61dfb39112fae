%% Prints one line for many calls: a digest of their outcomes. With SHOW_CALLS set, it prints each call.
-module(outcomes).
-export([report/2, of_call/1, combinations/1]).

report(Label, Calls) ->
    case os:getenv("SHOW_CALLS") of
        false ->
            Returned = length([ok || {_, {{ok, _}, _}} <- Calls]),
            io:format("~0p: returned ~w of ~w, digest ~w~n", [Label, Returned, length(Calls), erlang:phash2(anon(Calls))]);
        _ ->
            [io:format("~w ~w -> ~w~n", [Label, Input, Outcome]) || {Input, Outcome} <- anon(Calls)]
    end.

%% An error comes with the cause that OTP's erl_*_errors modules would explain it by.
of_call(Fun) ->
    try
        {ok, Fun()}
    catch
        error:Reason:Stack ->
            [{_, _, _, Location} | _] = Stack,
            {error, Reason, maps:get(cause, proplists:get_value(error_info, Location, #{}), none)}
    end.

combinations([]) -> [[]];
combinations([Pool | Pools]) -> [[Term | Rest] || Rest <- combinations(Pools), Term <- Pool].

%% Replaces what has no stable printed form.
anon(Pid) when is_pid(Pid) -> pid;
anon(Reference) when is_reference(Reference) -> reference;
anon(Fun) when is_function(Fun) -> function;
anon([Head | Tail]) -> [anon(Head) | anon(Tail)];
anon(Tuple) when is_tuple(Tuple) -> list_to_tuple(anon(tuple_to_list(Tuple)));
anon(Term) -> Term.
