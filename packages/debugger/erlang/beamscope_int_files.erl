%% Finds the source and the .beam file of a module, where OTP's int looks for them, and loads them.
-module(beamscope_int_files).

-export([find/1, elixir/2, load/5, numbered_lines/1]).

-define(MARGIN, 8).

%% Takes a module, or the path of its source.
find(Module) when is_atom(Module) ->
    case code:which(Module) of
        BeamPath when is_list(BeamPath) -> with_beam(Module, first_file(sources_of(BeamPath)), BeamPath);
        _ -> {error, badarg}
    end;
find(Path) when is_list(Path) ->
    case first_file([Path, Path ++ ".erl"]) of
        none ->
            {error, badarg};
        Source ->
            Name = filename:basename(Source, ".erl"),
            Folder = filename:dirname(Source),
            Folders = [Folder, filename:join(filename:dirname(filename:absname(Folder)), "ebin") | code:get_path()],
            with_beam(list_to_atom(Name), Source, first_file([filename:join(F, Name ++ ".beam") || F <- Folders]))
    end.

with_beam(_Module, _Source, none) ->
    {error, no_beam};
with_beam(_Module, none, _BeamPath) ->
    {error, no_src};
with_beam(Module, Source, BeamPath) ->
    {ok, Beam} = file:read_file(BeamPath),
    case beam_lib:chunks(Beam, [debug_info]) of
        {ok, {_, [{debug_info, {debug_info_v1, erl_abstract_code, {Forms, _}}}]}} when is_list(Forms) ->
            {ok, Module, Source, BeamPath, Beam};
        {ok, {_, [{debug_info, {debug_info_v1, elixir_erl, {elixir_v1, _, _}}}]}} ->
            {ok, Module, Source, BeamPath, Beam};
        _ ->
            {error, no_debug_info}
    end.

%% For a module of Elixir's, its abstract code and its source text.
elixir(Beam, Source) ->
    case binary:match(Beam, <<"__info__">>) =/= nomatch andalso beam_lib:chunks(Beam, [debug_info]) of
        {ok, {Module, [{debug_info, {debug_info_v1, elixir_erl, Data}}]}} ->
            _ = application:ensure_all_started(elixir),
            try elixir_erl:debug_info(erlang_v1, Module, Data, []) of
                {ok, Forms} -> {Forms, element(2, file:read_file(Source))};
                {error, _} -> none
            catch error:undef -> none
            end;
        _ ->
            none
    end.

load(Module, Source, BeamPath, Beam, Elixir) ->
    code:purge(Module),
    Outcome = case beamscope_int:choose(Beam, Source, Elixir) of
                  ok -> code:load_binary(Module, BeamPath, Beam);
                  Refusal -> Refusal
              end,
    case Outcome of
        {module, Module} ->
            ok;
        {error, _} ->
            beamscope_int:release(Module),
            Outcome
    end.

sources_of(BeamPath) ->
    Name = filename:basename(BeamPath, ".beam") ++ ".erl",
    Folder = filename:dirname(BeamPath),
    Recorded = case beam_lib:chunks(BeamPath, [compile_info]) of
                   {ok, {_, [{compile_info, Info}]}} -> [Source || {source, Source} <- Info];
                   _ -> []
               end,
    [filename:join(Folder, Name), filename:join([filename:dirname(Folder), "src", Name]) | Recorded].

first_file(Paths) ->
    case lists:search(fun filelib:is_regular/1, Paths) of
        {value, Path} -> Path;
        false -> none
    end.

%% The bytes of a source file, with each line's number before it.
numbered_lines(Path) ->
    {ok, Text} = file:read_file(Path),
    Lines = [Line || [Line] <- element(2, re:run(Text, ".+\n?|\n", [global, {newline, lf}, {capture, first, binary}]))],
    binary_to_list(iolist_to_binary([[string:pad(integer_to_list(N) ++ ":", ?MARGIN), Line] || {N, Line} <- lists:enumerate(Lines)])).
