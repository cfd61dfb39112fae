%% Reads what the user types into the windows that observe the node. It runs on the private node.
-module(beamscope_observer).
-export([filter/2, check/1]).

%% The match specification for a pattern, which may have a guard and use these records.
filter(Text, Records) ->
    case beamscope_private:parse("case 0 of " ++ Text ++ "\n-> object() end") of
        {ok, [{'case', At, _, [Clause]}]} ->
            Fun = {'fun', At, {clauses, [Clause]}},
            Call = {call, At, {remote, At, {atom, At, ets}, {atom, At, fun2ms}}, [Fun]},
            Function = {function, At, filter, 0, [{clause, At, [], [], [Call]}]},
            specification(ms_transform:parse_transform(Records ++ [Function], []));
        {ok, _} ->
            {error, <<"write one pattern">>};
        {error, Message} ->
            %% Its place would count our own words too.
            {error, hd(string:split(Message, [" (column "], trailing))}
    end.

specification({error, Errors, _Warnings}) -> first_of(Errors);
specification({warning, Forms, _Warnings}) -> specification(Forms);
specification(Forms) ->
    {function, _, _, _, [{clause, _, _, _, [Body]}]} = lists:last(Forms),
    case check([Body]) of
        {ok, checked} -> {ok, element(2, erl_eval:expr(Body, []))};
        Error -> Error
    end.

%% Whether expressions can be evaluated with no variables bound.
check(Expressions) ->
    case erl_lint:exprs(Expressions, []) of
        {ok, _Warnings} -> {ok, checked};
        {error, Errors, _Warnings} -> first_of(Errors)
    end.

first_of([{_File, [{_Place, Module, Reason} | _]} | _]) ->
    {error, unicode:characters_to_binary(Module:format_error(Reason))}.
