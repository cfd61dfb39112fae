%% Arithmetic around 32, 53 and 64 bits, and small fields in binaries, which have fast paths of their own.
-module(lang_words).
-export([main/0, arithmetic/3, pack/3, unpack/1]).

-define(MASK(Bits, X), ((X) band (1 bsl Bits - 1))).

main() ->
    Values = [0, 1, -1, 255, 1.0, a | [Sign * (1 bsl Bits + Offset) || Bits <- [31, 32, 53, 58, 64], Offset <- [-1, 0], Sign <- [1, -1]]],
    [io:format("~w ~w~n", [Kind, erlang:phash2([attempt(arithmetic, [Kind, A, B]) || A <- Values, B <- Values])])
     || Kind <- [fnv, splitmix, rotate, difference, product, shifted, narrow, thirty_two,
                 fnv32, congruential, xorshift, murmur, borrow, carry]],
    [io:format("~w ~w~n", [Start, erlang:phash2([attempt(pack, [Start, A, B]) || A <- Values, B <- Values])])
     || Start <- [<<>>, <<1>>, <<5:3>>]],
    Bytes = << <<(N * 73 + 200)>> || N <- lists:seq(1, 20)>>,
    [io:format("~w~n", [attempt(unpack, [Rest])]) || Skipped <- [0, 1, 7, 8, 60], <<_:Skipped, Rest/bits>> <- [Bytes]].

attempt(Function, Arguments) ->
    try apply(?MODULE, Function, Arguments) catch error:Reason -> Reason end.

arithmetic(fnv, Hash, Byte) -> ?MASK(64, (Hash bxor Byte) * 16#100000001b3);
arithmetic(splitmix, A, B) ->
    Z = ?MASK(64, A + B + 16#9e3779b97f4a7c15),
    Y = ?MASK(64, (Z bxor (Z bsr 30)) * 16#bf58476d1ce4e5b9),
    {Z, Y bxor (Y bsr 31)};
arithmetic(rotate, A, B) -> ?MASK(58, A bsl 7) bor (?MASK(58, B) bsr 51);
arithmetic(difference, A, B) -> {A - ?MASK(60, B), ?MASK(64, B - A), (A - B) bsr 3};
arithmetic(product, A, B) -> ?MASK(64, A) * B * B + 1;
arithmetic(shifted, A, B) -> ?MASK(64, (A * B) bsr 63);
arithmetic(narrow, A, B) -> ?MASK(20, ?MASK(60, A) + B);
arithmetic(thirty_two, A, B) -> X = ?MASK(32, A), Y = ?MASK(32, B), {X bxor Y, X bor Y, X band Y, X bsr 0, X bsr 5};
arithmetic(fnv32, Hash, Byte) -> ?MASK(32, (Hash bxor Byte) * 16#1000193);
arithmetic(congruential, A, B) -> {?MASK(31, A * 1103515245 + 12345) + 1, B - 1};
arithmetic(xorshift, A, B) -> X = ?MASK(32, A bxor (B bsl 13)), Y = X bxor (X bsr 17), {Y, ?MASK(32, Y bxor (Y bsl 5))};
arithmetic(murmur, A, B) -> K = ?MASK(32, A * 16#cc9e2d51), ?MASK(32, ((K bsl 15) bor (K bsr 17)) * 16#1b873593 + B);
arithmetic(borrow, A, B) -> {?MASK(32, A - B * 3), ?MASK(32, (A - B) bsr 1)};
arithmetic(carry, A, B) -> Sum = A + B, {?MASK(32, Sum), ?MASK(32, (A * B) bsr 31), Sum}.

pack(Start, A, B) ->
    {<<Start/bits, A:4, B:12, A:32/little, B:1, A:30, B:1, A:3, B:16/little, A:5, B:24>>,
     <<A:8, B:16/little, A:7, Start/bits, B:8, A:32>>, catch_all(fun() -> <<Start/binary, A:24/little, B:32>> end)}.

catch_all(Work) -> try Work() catch error:Reason -> Reason end.

unpack(<<A:6, B:6, C:12, D:1, E:24, F:7, G:32, H:32/signed-little, I:8, J:8/signed, Rest/bits>>) ->
    {A, B, C, D, E, F, G, H, I, J, Rest};
unpack(<<A:8, B:8, C:3, _/bits>>) -> {A, B, C}.
