%% Erlang's compiler, as a session uses it on the private node.
-module(beamscope_compiler).
-export([warm_up/0, file/3, stage/3]).

%% Deep enough for a path that begins with `..'.
-define(STAND_INS, "/tmp/headers/1/2/3/4").

%% Most of a first compile goes to fetching and loading the compiler.
warm_up() ->
    Function = {function, 1, f, 0, [{clause, 1, [], [], [{nil, 1}]}]},
    stage(assembly, [{attribute, 1, module, warm}, Function], [export_all]).

%% Gives the modules as {Source, Beam}, and the diagnostics as {Severity, File, Line, Column, Message}.
%% Earlier is the options that the module was last compiled with.
file(Path, Options, Earlier) ->
    Kept = lists:filter(fun carries_over/1, Earlier ++ project_options(Path)),
    compile(Path, [binary, debug_info, return | once_each(Options ++ Kept)] ++ [{i, ?STAND_INS}]).

compile(Path, Options) ->
    case compile:noenv_file(Path, Options) of
        {ok, _Module, Beam, Warnings} ->
            {ok, {[{Path, Beam}], diagnostics(warning, Warnings)}};
        {error, Errors, Warnings} ->
            case [Name || {_, InFile} <- Errors, {_, epp, {include, _, Name}} <- InFile, stand_in(Name)] of
                [] -> {ok, {[], diagnostics(error, Errors) ++ diagnostics(warning, Warnings)}};
                _ -> compile(Path, Options)
            end
    end.

%% A header that was opened by itself has lost its folder. Tells whether one can now be found by this path.
stand_in(Name) ->
    Wanted = string:casefold(lists:last(["" | string:lexemes(Name, "/\\")])),
    Link = filename:join(?STAND_INS, Name),
    case [Header || Header <- filelib:wildcard("*.hrl"), string:casefold(Header) =:= Wanted] of
        [Header | _] ->
            filelib:ensure_path(?STAND_INS) =:= ok andalso filelib:ensure_dir(Link) =:= ok
                andalso file:make_symlink(filename:absname(Header), Link) =:= ok;
        [] ->
            false
    end.

%% What changes the meaning of the source, as opposed to where the result goes or what is reported.
carries_over(export_all) -> true;
carries_over(Option) when tuple_size(Option) >= 2 -> lists:member(element(1, Option), [d, parse_transform, feature]);
carries_over(_) -> false.

%% A macro cannot be defined twice, nor a parse transform run twice.
once_each([Option | Options]) when element(1, Option) =:= d ->
    [Option | once_each([Other || Other <- Options, not defines(element(2, Option), Other)])];
once_each([Option | Options]) ->
    [Option | once_each([Other || Other <- Options, Other =/= Option])];
once_each([]) ->
    [].

defines(Macro, Option) when element(1, Option) =:= d -> element(2, Option) =:= Macro;
defines(_Macro, _Option) -> false.

project_options(Path) ->
    Folder = filename:dirname(Path),
    case file:consult(filename:join(Folder, "rebar.config")) of
        {ok, Terms} -> lists:flatmap(fun for_this_platform/1, lists:flatten([proplists:get_value(erl_opts, Terms, [])]));
        {error, _} when Folder =:= Path -> [];
        {error, _} -> project_options(Folder)
    end.

for_this_platform(Option) when element(1, Option) =:= platform_define, tuple_size(Option) >= 3 ->
    [_, Pattern | Macro] = tuple_to_list(Option),
    Platform = erlang:system_info(otp_release) ++ "-" ++ erlang:system_info(system_architecture),
    [list_to_tuple([d | Macro]) || re:run(Platform, Pattern) =/= nomatch];
for_this_platform(Option) ->
    [Option].

diagnostics(Severity, ByFile) ->
    [{Severity, text(File), Line, Column, text(Module:format_error(Reason))}
     || {File, InFile} <- ByFile, {Location, Module, Reason} <- InFile, {Line, Column} <- [position(Location)]].

position({Line, Column}) -> {Line, Column};
position(Line) when is_integer(Line) -> {Line, 0};
position(_) -> {0, 0}.

%% Abstract code for `expanded', and text for the others.
stage(expanded, Forms, _Options) ->
    {ok, erl_expand_records:module(Forms, [])};
stage(core, Forms, Options) ->
    listing(Forms, [to_core | Options], fun(Core) -> text(core_pp:format(Core)) end);
stage(assembly, Forms, Options) ->
    listing(Forms, [to_asm | Options], fun assembly/1).

listing(Forms, Options, Print) ->
    case compile:noenv_forms(Forms, [binary, return_errors | Options]) of
        {ok, _Module, Code} ->
            {ok, Print(Code)};
        {error, Errors, _Warnings} ->
            [{_, _, _, _, Message} | _] = diagnostics(error, Errors),
            {error, Message}
    end.

assembly(Code) ->
    Path = "/tmp/" ++ pid_to_list(self()),
    {ok, File} = file:open(Path, [write, {encoding, utf8}]),
    beam_listing:module(File, Code),
    ok = file:close(File),
    {ok, Text} = file:read_file(Path),
    ok = file:delete(Path),
    Text.

text(Characters) ->
    unicode:characters_to_binary(Characters).
