%% zlib's bytes at each setting, its streams and their misuse.
-module(zlib_sweep).
-export([main/0]).

main() ->
    rand:seed(exsss, 27),
    Text = << <<(integer_to_binary(rand:uniform(300)))/binary, " words ">> || _ <- lists:seq(1, 8000) >>,
    Gzip = zlib:gzip(Text),
    show(whole, fun(_) -> [erlang:crc32(zlib:F(D)) || F <- [compress, zip, gzip], D <- [<<>>, "a", Text]] end),
    [show({Level, Strategy}, fun(Z) ->
         zlib:deflateInit(Z, Level, deflated, -12, 5, Strategy),
         Packed = iolist_to_binary([zlib:deflate(Z, Text, Flush) || Flush <- [none, sync, full, finish]]),
         {erlang:crc32(Packed), zlib:unzip(Packed) =:= binary:copy(Text, 4), zlib:deflateEnd(Z)}
     end) || Level <- [best_speed, 4, default, 9], Strategy <- [default, filtered, huffman_only, rle]],
    [show({params, From, To}, fun(Z) ->
         zlib:deflateInit(Z, From),
         First = zlib:deflate(Z, Text),
         zlib:deflateParams(Z, To, default),
         zlib:uncompress([First, zlib:deflate(Z, Text, finish)]) =:= <<Text/binary, Text/binary>>
     end) || From <- [none, 1, 9], To <- [none, 1, 9]],
    show(dictionary, fun(Z) ->
        zlib:deflateInit(Z),
        Sum = zlib:deflateSetDictionary(Z, "some words"),
        Packed = zlib:deflate(Z, "more words", finish),
        zlib:deflateEnd(Z),
        zlib:inflateInit(Z),
        {Sum, Packed, zlib:inflate(Z, Packed, [{exception_on_need_dict, false}]), attempt(fun() -> zlib:inflateSetDictionary(Z, "x") end),
         zlib:inflateSetDictionary(Z, "some words"), zlib:inflate(Z, []), zlib:inflateEnd(Z)}
    end),
    show(window, fun(Z) -> zlib:inflateInit(Z, 31), zlib:inflate(Z, binary:part(Gzip, 0, 9000)), erlang:crc32(zlib:inflateGetDictionary(Z)) end),
    show(safe_inflate, fun(Z) -> zlib:inflateInit(Z, 47), iolist_to_binary(drain(Z, zlib:safeInflate(Z, Gzip))) =:= Text end),
    [show({after_end, How}, fun(Z) -> zlib:inflateInit(Z, 31, How), iolist_size(zlib:inflate(Z, [Gzip, Gzip])) end) || How <- [cut, reset, error]],
    show(damaged, fun(_) -> [attempt(fun() -> zlib:gunzip(D) end) || D <- [<<>>, "plain text", binary:part(Gzip, 0, 99), [Gzip, "x"], a]] end),
    show(misuse, fun(Z) ->
        [attempt(F) || F <- [fun() -> zlib:deflate(Z, "a") end, fun() -> zlib:deflateInit(Z) end, fun() -> zlib:inflateInit(Z) end,
                             fun() -> zlib:deflate(Z, "a") end, fun() -> zlib:deflateEnd(Z) end, fun() -> zlib:inflateInit(Z, 20) end,
                             fun() -> zlib:close(Z) end, fun() -> zlib:close(Z) end, fun() -> zlib:close(make_ref()) end,
                             fun() -> zlib:set_controlling_process(Z, whereis(init)) end, fun() -> zlib:close(Z) end]]
    end).

drain(Z, {continue, Output}) -> [Output | drain(Z, zlib:safeInflate(Z, []))];
drain(_, {finished, Output}) -> Output.

show(Label, F) -> io:format("~w: ~w~n", [Label, attempt(fun() -> F(zlib:open()) end)]).

attempt(F) -> try F() catch Class:Reason -> {Class, Reason} end.
