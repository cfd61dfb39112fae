%% What a session asks of OTP for itself. It runs on the private node, so the user's node never notices.
-module(beamscope_private).
-export([booted/0, answer/4, reply/2, parse/1, adopt/2, forget/1]).

booted() ->
    reply(0, {ok, booted}).

answer(Id, Module, Function, Arguments) ->
    {_, Monitor} = spawn_monitor(fun() -> exit({shutdown, attempt(Module, Function, Arguments)}) end),
    receive
        {'DOWN', Monitor, _, _, {shutdown, {Tag, _} = Answer}} when Tag =:= ok; Tag =:= error -> reply(Id, Answer);
        {'DOWN', Monitor, _, _, Reason} -> reply(Id, {error, text("~tP", [Reason, 20])})
    end.

attempt(Module, Function, Arguments) ->
    try apply(Module, Function, Arguments)
    catch Class:Reason -> {error, text("~tP", [{Class, Reason}, 20])}
    end.

%% Tells the session. The runtime replaces this function.
reply(_Id, _Answer) ->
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

%% The session's modules come after OTP's, which they must not replace here.
adopt(Folders, Changed) ->
    code:add_pathsz(Folders),
    [forget(Module) || Module <- Changed, not is_of_otp(code:is_loaded(Module))],
    {ok, adopted}.

is_of_otp({file, Path}) -> Path =:= preloaded orelse is_list(Path) andalso lists:prefix(code:root_dir(), Path);
is_of_otp(false) -> false.

forget(Module) ->
    code:purge(Module),
    code:delete(Module),
    code:purge(Module).

text(Format, Arguments) ->
    unicode:characters_to_binary(io_lib:format(Format, Arguments)).
