%% Elixir's compiler, as a session uses it on the private node. It serves Elixir 1.14 to 1.20.
-module(beamscope_elixir).
-export([warm_up/0, forms/2, files/1, parse/4]).

%% Stands for the module in view, whose private functions an expression may call.
-define(LOCAL, '$local').

start() ->
    {ok, _} = application:ensure_all_started(elixir).

warm_up() ->
    start(),
    [{Module, _}] = 'Elixir.Code':compile_string(<<"defmodule :beamscope_warm, do: def(f(x), do: x + 1)">>),
    {ok, beamscope_private:forget(Module)}.

%% The abstract code of a module, from its Dbgi chunk.
forms(Module, Chunk) ->
    start(),
    {debug_info_v1, Backend, Data} = binary_to_term(Chunk),
    case Backend:debug_info(erlang_v1, Module, Data, []) of
        {ok, Forms} -> {ok, Forms};
        {error, Reason} -> {error, text("~tP", [Reason, 20])}
    end.

%% As beamscope_compiler:file/3.
files(Paths) ->
    start(),
    'Elixir.Code':put_compiler_option(ignore_module_conflict, true),
    Caller = self(),
    Keep = fun(File, Module, Beam) -> Caller ! {?MODULE, File, Module, Beam} end,
    Sources = [unicode:characters_to_binary(Path) || Path <- Paths],
    Result = 'Elixir.Kernel.ParallelCompiler':compile(Sources, [{each_module, Keep}, {return_diagnostics, true}]),
    Modules = kept(),
    [beamscope_private:forget(Module) || {_, Module, _} <- Modules],
    case Result of
        {ok, _, Warnings} ->
            {ok, {[{unicode:characters_to_list(File), Beam} || {File, _, Beam} <- Modules], diagnostics(warning, Warnings)}};
        {error, Errors, Warnings} ->
            {ok, {[], diagnostics(error, without_summary(Errors)) ++ diagnostics(warning, Warnings)}}
    end.

kept() ->
    receive {?MODULE, File, Module, Beam} -> [{File, Module, Beam} | kept()]
    after 0 -> []
    end.

%% After the errors themselves comes one that says that there were some.
without_summary(Errors) ->
    case [Error || #{message := Message} = Error <- Errors, string:find(Message, "errors have been logged") =:= nomatch] of
        [] -> Errors;
        Others -> Others
    end.

diagnostics(Severity, #{compile_warnings := Compile, runtime_warnings := Runtime}) ->
    diagnostics(Severity, Compile ++ Runtime);
diagnostics(Severity, Diagnostics) ->
    [diagnostic(Severity, Diagnostic) || Diagnostic <- Diagnostics].

diagnostic(Severity, #{file := File, position := Position, message := Message}) ->
    diagnostic(Severity, {File, Position, Message});
diagnostic(Severity, {File, Position, Message}) ->
    {Line, Column} = position(Position),
    {Severity, text("~ts", [File]), Line, Column, without_colours(Message)}.

position({Line, Column}) -> {Line, Column};
position(Line) when is_integer(Line) -> {Line, 0};
position(_) -> {0, 0}.

without_colours(Message) ->
    re:replace(string:trim(Message), "\e\\[[\\d;]*m", "", [global, unicode, {return, binary}]).

%% Elixir's text as Erlang's expressions, in which each free variable has its own name from Elixir.
%% Functions are those of the module, and Aliases are {Short, Long}.
parse(Text, Module, Functions, Aliases) ->
    start(),
    case with_diagnostics(fun() -> translate(Text, Module, Functions, Aliases) end) of
        {{ok, Expressions}, _} -> {ok, Expressions};
        {{error, Exception}, Logged} ->
            Messages = [Message || #{severity := error, message := Message} <- Logged] ++ [explain(Exception)],
            {error, hd(string:split(without_colours(hd(Messages)), "\n"))}
    end.

with_diagnostics(Attempt) ->
    Caught = fun() -> try {ok, Attempt()} catch error:#{'__exception__' := true} = Exception -> {error, Exception} end end,
    case lists:member({with_diagnostics, 1}, 'Elixir.Code':module_info(exports)) of
        true -> 'Elixir.Code':with_diagnostics(Caught);
        false -> {Caught(), []}
    end.

explain(#{description := Description}) -> Description;
explain(Exception) -> 'Elixir.Exception':message(Exception).

%% The expression becomes the body of a function of all its variables, which ends by naming them again.
translate(Text, Module, Functions, Aliases) ->
    Parsed = 'Elixir.Code':'string_to_quoted!'(Text),
    {Quoted, Found} = 'Elixir.Macro':prewalk(Parsed, [], fun(Node, Names) -> visit(Node, Names, Module) end),
    Names = lists:usort(Found),
    Variables = {'{}', [], [{Name, [{generated, true}], nil} || Name <- Names]},
    Function = {fn, [], [{'->', [], [[Variables], {'__block__', [], [{'{}', [], [Quoted]}, Variables]}]}]},
    #{functions := Imported} = Environment = elixir:env_for_eval([]),
    Imports = [{?LOCAL, lists:sort(Functions)} | [{From, Theirs -- Functions} || {From, Theirs} <- Imported]],
    Translated = elixir:quoted_to_erl(Function, Environment#{functions := Imports, aliases := Aliases}),
    {'fun', _, {clauses, [{clause, _, [{tuple, _, Before}], _, Body}]}} = element(1, Translated),
    [{tuple, _, [Expression]}, {tuple, _, After}] = Body,
    Own = maps:from_list([{Variable, Name} || {{var, _, Variable}, Name} <- lists:zip(Before, Names)]),
    Anno = erl_anno:new(1),
    case [{match, Anno, {var, Anno, Name}, New} || {{var, _, Old}, {var, _, Last} = New, Name} <- lists:zip3(Before, After, Names), Last =/= Old] of
        [] -> rename([Expression], Own);
        Rebindings ->
            Value = {var, Anno, '_@value'},
            rename([{match, Anno, Value, Expression} | Rebindings] ++ [Value], Own)
    end.

visit({'__MODULE__', _, Context}, Names, Module) when is_atom(Context) ->
    {Module, Names};
visit({Name, _, Context} = Node, Names, _Module) when is_atom(Name), is_atom(Context) ->
    {Node, [Name || not lists:member(Name, ['_', '__ENV__', '__DIR__', '__CALLER__', '__STACKTRACE__'])] ++ Names};
visit(Node, Names, _Module) ->
    {Node, Names}.

%% The expression's other variables become temporaries, so that none is taken for one of the frame's.
rename({var, Anno, Variable}, Own) ->
    case {Own, atom_to_list(Variable)} of
        {#{Variable := Name}, _} -> {var, Anno, Name};
        {_, [$_ | Rest]} -> {var, Anno, case lists:member($@, Rest) of true -> list_to_atom("_@typed" ++ Rest); false -> Variable end};
        _ -> {var, Anno, Variable}
    end;
rename({remote, _, {atom, _, ?LOCAL}, Name}, _Own) -> Name;
rename({function, {atom, _, ?LOCAL}, {atom, _, Name}, {integer, _, Arity}}, _Own) -> {function, Name, Arity};
rename(Node, Own) when is_tuple(Node) -> list_to_tuple(rename(tuple_to_list(Node), Own));
rename(Nodes, Own) when is_list(Nodes) -> [rename(Node, Own) || Node <- Nodes];
rename(Leaf, _Own) -> Leaf.

text(Format, Arguments) ->
    unicode:characters_to_binary(io_lib:format(Format, Arguments)).
