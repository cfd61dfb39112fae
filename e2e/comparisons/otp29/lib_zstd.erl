%% zstd: whole frames, streams, dictionaries, parameters and bad input.
-module(lib_zstd).
-export([main/0]).

main() ->
    Text = iolist_to_binary([[integer_to_list(N * N), " squares "] || N <- lists:seq(1, 30000)]),
    Small = binary:part(Text, 0, 333),
    Dictionary = binary:part(Text, 100, 2000),
    [show({Size, Options}, fun() -> round_trip(binary:part(Text, 0, Size), Options) end)
     || Size <- [0, 5, 333, 70000], Options <- [#{}, #{checksumFlag => true}, #{compressionLevel => 19}]],
    show(bytes, fun() -> bin(zstd:compress(Small, #{checksumFlag => true})) end),
    show(no_size, fun() -> maps:get(frameContentSize, header(zstd:compress(Small, #{contentSizeFlag => false}))) end),
    show(large, fun() -> bin(zstd:decompress([zstd:compress(Text), <<16#184d2a53:32/little, 1:32/little, 0>>, zstd:compress("!")])) =:= <<Text/binary, "!">> end),
    show(streams, fun() -> through(decompress, through(compress, Text)) =:= Text end),
    show(flush, fun flushed/0),
    %% A frame whose first block was flushed by the reference library.
    show(open_frame, fun() -> zstd:stream(context(decompress), <<40, 181, 47, 253, 0, 88, 24, 0, 0, "abc">>) end),
    show(dictionary, fun() ->
        {ok, ForCompressing} = zstd:dict(compress, Dictionary),
        Frame = zstd:compress(Small, #{dictionary => ForCompressing}),
        {iolist_size(Frame) < iolist_size(zstd:compress(Small)), zstd:get_dict_id(ForCompressing),
         bin(zstd:decompress(Frame, #{dictionary => Dictionary})) =:= Small, outcome(fun() -> zstd:decompress(Frame) end)} end),
    Checked = bin(zstd:compress(Small, #{checksumFlag => true})),
    [show(damaged, fun() -> bin(zstd:decompress(Bad)) end)
     || Bad <- [~"not zstd at all", binary:part(Checked, 0, 20), <<(binary:part(Checked, 0, byte_size(Checked) - 1))/binary, 0>>, x]],
    [show(header, fun() -> zstd:get_frame_header(Bad) end) || Bad <- [~"no", <<16#184d2a53:32/little, 9:32/little>>]],
    [show({Mode, Key}, fun() -> [setting(Mode, Key, Value) || Value <- [unset, 0, 1, 12, 99, -5, true, lazy]] end)
     || Mode <- [compress, decompress],
        Key <- [compressionLevel, windowLog, minMatch, strategy, checksumFlag, contentSizeFlag, windowLogMax, x]],
    show(busy, fun() -> Context = context(compress), zstd:stream(Context, "a"), zstd:set_parameter(Context, checksumFlag, true) end),
    show(pledge, fun() -> {ok, Context} = zstd:context(compress, #{pledgedSrcSize => 9}), zstd:stream(Context, "a"), zstd:finish(Context, "b") end),
    show(closed, fun() -> Context = context(compress), zstd:close(Context), zstd:stream(Context, "a") end),
    show(owner, fun() -> Context = context(compress), Self = self(),
                         spawn(fun() -> Self ! outcome(fun() -> zstd:stream(Context, "a") end) end), receive Reply -> Reply end end).

show(Label, Fun) -> io:format("~0kp: ~0kp~n", [Label, outcome(Fun)]).

outcome(Fun) -> try Fun() catch error:Reason -> {error, Reason} end.

bin(Data) -> iolist_to_binary(Data).

header(Frame) -> element(2, zstd:get_frame_header(Frame)).

context(Mode) -> element(2, zstd:context(Mode)).

round_trip(Data, Options) ->
    Frame = zstd:compress(Data, Options),
    {bin(zstd:decompress(Frame)) =:= Data, header(Frame)}.

through(Mode, Data) -> bin(feed(context(Mode), Data)).

feed(Context, <<Piece:5000/binary, Rest/binary>>) ->
    case zstd:stream(Context, Piece) of
        {continue, Output} -> [Output | feed(Context, Rest)];
        {continue, Left, Output} -> [Output | feed(Context, bin([Left, Rest]))]
    end;
feed(Context, Last) ->
    element(2, zstd:finish(Context, Last)).

flushed() ->
    [Writer, Reader] = [context(Mode) || Mode <- [compress, decompress]],
    [begin
         {continue, Early} = zstd:stream(Writer, Word),
         {continue, Late} = zstd:flush(Writer),
         zstd:stream(Reader, bin([Early, Late]))
     end || Word <- [~"one", ~"two"]].

setting(Mode, Key, Value) ->
    Context = context(Mode),
    outcome(fun() -> Value =:= unset orelse zstd:set_parameter(Context, Key, Value), zstd:get_parameter(Context, Key) end).
