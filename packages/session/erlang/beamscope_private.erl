%% What a session asks of OTP for itself. It runs on the private node, so the user's node never notices.
-module(beamscope_private).
-export([booted/0, answer/2, reply/1, parse/1, compile/2]).

booted() ->
    reply(booted).

answer(Function, Arguments) ->
    reply(try apply(?MODULE, Function, Arguments)
          catch Class:Reason -> {error, text("~tp", [{Class, Reason}])}
          end).

%% Tells the session. The runtime replaces this function.
reply(_Answer) ->
    erlang:nif_error(not_in_a_session).

%% Expressions, with or without the full stop.
parse(Text) ->
    case erl_scan:string(Text, {1, 1}) of
        {ok, Tokens, End} ->
            case erl_parse:parse_exprs(without_dot(Tokens) ++ [{dot, erl_anno:new(End)}]) of
                {ok, Expressions} -> {ok, Expressions};
                {error, {End, _, _}} -> {error, <<"syntax error: the expression is not complete">>};
                {error, Error} -> {error, describe(Error)}
            end;
        {error, Error, _End} ->
            {error, describe(Error)}
    end.

without_dot(Tokens) ->
    case lists:reverse(Tokens) of
        [{dot, _} | Rest] -> lists:reverse(Rest);
        _ -> Tokens
    end.

describe({{1, Column}, Module, Reason}) ->
    text("~ts (column ~b)", [Module:format_error(Reason), Column]);
describe({{Line, _Column}, Module, Reason}) ->
    text("~ts (line ~b)", [Module:format_error(Reason), Line]).

%% Files are the source and the headers that it may include, as {Name, Contents}.
compile(Name, Files) ->
    [ok = file:write_file(File, Contents) || {File, Contents} <- Files],
    Result = compile:file(Name, [binary, debug_info, return_errors]),
    [file:delete(File) || {File, _} <- Files],
    case Result of
        {ok, _Module, Beam} ->
            {ok, Beam};
        {error, Errors, _Warnings} ->
            Lines = [[File, line(Location), ": ", Module:format_error(Reason)]
                     || {File, InFile} <- Errors, {Location, Module, Reason} <- InFile],
            {error, text("~ts", [lists:join("\n", lists:sublist(Lines, 5))])}
    end.

line({Line, _Column}) -> line(Line);
line(Line) when is_integer(Line) -> [$: | integer_to_list(Line)];
line(none) -> "".

text(Format, Arguments) ->
    unicode:characters_to_binary(io_lib:format(Format, Arguments)).
