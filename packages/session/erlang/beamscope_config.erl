%% A sys.config, for a node that has already booted.
-module(beamscope_config).
-export([read/1, start_logger/1]).

%% On the private node. Reads the file as `erl -config' does, with the files that it names.
read(Path) ->
    try
        Config = lists:foldl(fun(Entry, Merged) -> add(Entry, Path, Merged) end, [], consult(Path)),
        {ok, Config}
    catch
        throw:{refused, Format, Arguments} -> {error, unicode:characters_to_binary(io_lib:format(Format, Arguments))}
    end.

add(Name, Path, Config) when is_list(Name) ->
    io_lib:char_list(Name) orelse throw({refused, "~ts: ~tP is not the name of a file", [Path, Name, 8]}),
    Included = locate(filename:rootname(Name, ".config") ++ ".config", filename:dirname(Path)),
    lists:foldl(fun(Entry, Merged) -> merge(Entry, Included, Merged) end, Config, consult(Included));
add(Entry, Path, Config) ->
    merge(Entry, Path, Config).

%% A release names them from the project's root, which is some folder above.
locate(Name, ".") ->
    Name;
locate(Name, Folder) ->
    Path = filename:join(Folder, Name),
    case filelib:is_regular(Path) of
        true -> Path;
        false -> locate(Name, filename:dirname(Folder))
    end.

merge({Application, Parameters}, Path, Config) when is_atom(Application), length(Parameters) >= 0 ->
    Set = fun({Key, _} = Parameter, Environment) when is_atom(Key) -> lists:keystore(Key, 1, Environment, Parameter);
             (Other, _) -> throw({refused, "~ts: ~tP, for ~tw, is not {Key, Value}", [Path, Other, 8, Application]})
          end,
    Environment = lists:foldl(Set, proplists:get_value(Application, Config, []), Parameters),
    lists:keystore(Application, 1, Config, {Application, Environment});
merge(Other, Path, _Config) ->
    throw({refused, "~ts: ~tP is not {Application, [{Key, Value}]}", [Path, Other, 8]}).

consult(Path) ->
    case file:consult(Path) of
        {ok, [Entries]} when length(Entries) >= 0 -> Entries;
        {ok, _} -> throw({refused, "~ts must hold one list, with a full stop after it", [Path]});
        {error, {Line, erl_parse, ["syntax error before: ", []]}} ->
            throw({refused, "~ts:~w: it ends too early, or without its full stop", [Path, Line]});
        {error, {Line, Module, Reason}} -> throw({refused, "~ts:~w: ~ts", [Path, Line, Module:format_error(Reason)]});
        {error, Reason} -> throw({refused, "~ts: ~ts", [Path, file:format_error(Reason)]})
    end.

%% On the user's node. Unlike an application that starts later, the logger has read its settings already.
start_logger(Kernel) ->
    application:set_env([{kernel, Kernel}]),
    Outcome = try logger:reconfigure() catch _:Reason -> Reason end,
    [io:format(standard_error, "The logger refused its settings in sys.config: ~tp~n", [Outcome]) || Outcome =/= ok].
