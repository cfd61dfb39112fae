%% redbug's trace patterns: `Module:Function(Arguments) when Guards -> Actions', and its shorter forms.
-module(beamscope_trace_pattern).
-export([parse/1, parse_with_functions/1]).

-define(ACTIONS, [return, stack, count, time]).

%% Gives {ok, send}, {ok, 'receive'}, {ok, {MFA, Head, Guards, Actions}} or {error, {Column, Text}}.
%% The MFA has '_' for any function or arity, and Head and Guards are those of a match specification.
parse(Text) ->
    try
        case erl_scan:string(unicode:characters_to_list(Text), {1, 1}) of
            {ok, Tokens, {_, End}} -> {ok, pattern([Token || Token <- Tokens, element(1, Token) =/= dot], End)};
            {error, Error, _} -> refuse(Error)
        end
    catch throw:{refused, Column, Why} -> {error, {Column, unicode:characters_to_binary(Why)}}
    end.

%% For the Trace window, which may not load a module on the node that it watches.
parse_with_functions(Text) ->
    case parse(Text) of
        {ok, {{Module, _, _}, _, _, _} = Pattern} ->
            case code:ensure_loaded(Module) of
                {module, _} -> {ok, {pattern, Pattern, Module:module_info(functions)}};
                {error, _} -> {ok, {pattern, Pattern, []}}
            end;
        {ok, Event} -> {ok, {event, Event}};
        {error, {Column, Why}} -> {ok, {refused, Column, Why}}
    end.

pattern([{atom, _, send}], _End) -> send;
pattern([{'receive', _}], _End) -> 'receive';
pattern([{atom, _, 'receive'}], _End) -> 'receive';
pattern(Tokens, End) ->
    {Clause, Actions} = lists:splitwith(fun(Token) -> element(1, Token) =/= '->' end, Tokens),
    {Call, When} = lists:splitwith(fun(Token) -> element(1, Token) =/= 'when' end, Clause),
    {Module, Function, Arguments} = call(Call, End),
    {Head, Guards} = match_spec(Arguments, When, End),
    Arity = case Head of
                '_' -> '_';
                _ -> length(Head)
            end,
    {{Module, Function, Arity}, Head, Guards, actions(Actions, End)}.

call([{atom, _, Module}], _End) -> {Module, '_', any};
call([{atom, _, Module}, {':', _}, {atom, _, Function} | Rest], End) -> {Module, Function, arguments(Rest, End)};
call([{atom, _, Module}, {':', _}, {var, _, _} | Rest], End) -> {Module, '_', arguments(Rest, End)};
call([{atom, _, _}, {':', _} | Rest], End) -> expected("the name of a function", Rest, End);
call([{atom, _, _} | Rest], End) -> expected("a colon after the module", Rest, End);
call(Tokens, End) -> expected("the name of a module", Tokens, End).

arguments([], _End) -> any;
arguments([{'/', _}, {Kind, _, '_'}], _End) when Kind =:= var; Kind =:= atom -> any;
arguments([{'/', Place}, {integer, _, Arity}], _End) when Arity =< 255 ->
    [{'(', Place} | lists:join({',', Place}, lists:duplicate(Arity, {var, Place, '_'}))] ++ [{')', Place}];
arguments([{'/', _} | Rest], End) -> expected("an arity, and no more", Rest, End);
arguments([{'(', _} | _] = Tokens, _End) -> [as_pattern(Token) || Token <- Tokens];
arguments(Tokens, End) -> expected("an arity or arguments", Tokens, End).

%% redbug lets a map be written as it is printed.
as_pattern({'=>', Place}) -> {':=', Place};
as_pattern({atom, Place, '_'}) -> {var, Place, '_'};
as_pattern(Token) -> Token.

match_spec(any, [], _End) -> {'_', []};
match_spec(any, When, End) -> expected("arguments before a guard", When, End);
match_spec(Arguments, When, End) ->
    Last = {1, End},
    Tokens = [{'fun', {1, 1}} | Arguments] ++ When ++ [{'->', Last}, {atom, Last, true}, {'end', Last}, {dot, Last}],
    case erl_parse:parse_exprs(Tokens) of
        {ok, [{'fun', _, {clauses, [{clause, Place, Patterns, Guards, Body}]}}]} ->
            List = lists:foldr(fun(Pattern, Tail) -> {cons, Place, Pattern, Tail} end, {nil, Place}, Patterns),
            transform({'fun', Place, {clauses, [{clause, Place, [List], Guards, Body}]}}, Place);
        {error, {Last, _, _}} -> expected("more", [], End);
        {error, Error} -> refuse(Error)
    end.

transform(Fun, Place) ->
    Call = {call, Place, {remote, Place, {atom, Place, dbg}, {atom, Place, fun2ms}}, [Fun]},
    case ms_transform:parse_transform([{function, Place, pattern, 0, [{clause, Place, [], [], [Call]}]}], []) of
        {error, [{_File, [Error | _]} | _], _Warnings} -> refuse(Error);
        {warning, Forms, _Warnings} -> evaluate(Forms);
        Forms -> evaluate(Forms)
    end.

%% Each alternative of a guard has become a clause of its own.
evaluate([{function, _, _, _, [{clause, _, _, _, [Expression]}]}]) ->
    try erl_eval:expr(Expression, []) of
        {value, [{Head, Guards, _}], _} -> {Head, Guards};
        {value, [{Head, _, _} | _] = Clauses, _} ->
            {Head, [list_to_tuple(['orelse' | [list_to_tuple(['andalso', true | Guards]) || {_, Guards, _} <- Clauses]])]}
    catch
        error:{unbound, Name} -> throw({refused, 1, io_lib:format("variable ~ts is unbound", [Name])});
        error:{unbound_var, Name} -> throw({refused, 1, io_lib:format("variable ~ts is unbound", [Name])});
        error:_ -> throw({refused, 1, "a binary in a pattern must be constant"})
    end.

actions([], _End) -> [];
actions([_Separator, {atom, _, Action} = Token | Rest], End) ->
    lists:member(Action, ?ACTIONS) orelse expected("return, stack, count or time", [Token], End),
    case Rest of
        [{Separator, _} | _] when Separator =:= ';'; Separator =:= ',' -> [Action | actions(Rest, End)];
        [] -> [Action];
        _ -> expected("a semicolon between actions", Rest, End)
    end;
actions([_Separator | Rest], End) ->
    expected("return, stack, count or time", Rest, End).

expected(What, [], End) -> throw({refused, End, ["expected ", What]});
expected(What, [Token | _], _End) -> throw({refused, erl_scan:column(Token), ["expected ", What]}).

refuse({{_Line, Column}, Module, Reason}) -> throw({refused, Column, Module:format_error(Reason)});
refuse({_, Module, Reason}) -> throw({refused, 1, Module:format_error(Reason)}).
