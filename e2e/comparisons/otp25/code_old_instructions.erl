%% The same functions, compiled for each of the releases whose instructions OTP 25 still loads.
-module(code_old_instructions).
-export([main/0]).

-define(FUNCTIONS, [
    "segments(A, B) -> <<1, \"text\", A:16/little, B/binary, A/float, A:3>>.",
    "sized(A, B) -> <<A:A/unit:2, B:1/binary, B/bitstring>>.",
    "characters(A, B) -> <<A/utf8, A/utf16-little, A/utf32, B/binary>>.",
    "appended(A, B) -> <<B/binary, A, B/binary>>.",
    "comprehension(A, B) -> << <<(X + A):12>> || <<X>> <= B >>.",
    "guard(A, B) when <<A, B/binary>> =/= <<>> -> built; guard(_, _) -> failed.",
    "closure(A, B) -> C = lists:reverse([A]), D = lists:map(fun(X) -> {X, A, B} end, C), {lists:reverse(D), C}.",
    "floats(A, _) when is_number(A) -> F = float(A), F * F / (F - 3.0); floats(_, _) -> none.",
    "reply(A, _) -> R = make_ref(), self() ! {R, A}, receive {R, Reply} -> Reply end."
]).

main() ->
    Functions = [parse(Text) || Text <- ?FUNCTIONS],
    Forms = [{attribute, 1, module, old} | Functions],
    Inputs = [[3, <<"ab">>], [1000, <<>>], [-1, <<1>>], [a, <<1>>], [1, <<1:9>>], [1, b]],
    [begin
         {ok, old, Code} = compile:forms(Forms, [export_all, Release]),
         code:purge(old),
         {module, old} = code:load_binary(old, "old", Code),
         [io:format("~w ~w: ~w~n", [Release, Name, [attempt(Name, Input) || Input <- Inputs]])
          || {function, _, Name, _, _} <- Functions]
     end || Release <- [r22, r23, r24]].

parse(Text) ->
    {ok, Tokens, _} = erl_scan:string(Text),
    {ok, Form} = erl_parse:parse_form(Tokens),
    Form.

attempt(Name, Arguments) ->
    try apply(old, Name, Arguments)
    catch error:Reason:Trace -> {Reason, [lists:keymember(error_info, 1, Place) || {old, _, _, Place} <- Trace]}
    end.
