%% The options and edges of the BIFs that are functions of data, and seeded random input for them.
-module(data_sweep).
-export([main/0]).

main() ->
    rand:seed(exsss, 27),
    numbers(), math(), identifiers(), text(), unicode(), binaries(), external(), packets(), shared_state().

numbers() ->
    Edges = [S * ((1 bsl B) + D) || S <- [1, -1], B <- [0, 27, 31, 32, 53, 59, 64, 130], D <- [-1, 0, 1]],
    [digest(Op, [{erlang, Op, [A, B]} || A <- Edges, B <- [0.5, -1.0e18 | Edges]])
     || Op <- ['+', '-', '*', '/', 'div', 'rem', 'band', 'bor', 'bxor', '<', '==', min]],
    [digest(Op, [{erlang, Op, [A, B]} || A <- Edges, B <- [-70, -53, -32, -1, 0, 1, 21, 22, 31, 32, 52, 53, 54, 64]])
     || Op <- ['bsl', 'bsr']],
    [digest(F, [{erlang, F, [A]} || A <- Edges])
     || F <- ['bnot', '-', abs, float, phash2, term_to_binary, integer_to_list]],
    digest(bases, [{erlang, integer_to_list, [A, B]} || A <- Edges, B <- lists:seq(1, 37)]),
    digest(parse_bases, [{erlang, binary_to_integer, [<<S/binary, (binary:copy(D, N))/binary>>, B]}
                         || S <- [<<>>, <<"-">>, <<"+0">>], D <- [<<"1">>, <<"9">>, <<"fZ">>, <<"@">>, <<"`">>],
                            N <- [0, 1, 9, 11, 40], B <- [2, 10, 16, 36]]),
    Floats = [0.0, -0.0, 0.5, 1.5, 2.5, 0.125, 1.0e15, 1.0e22, 5.0e-324]
        ++ [(rand:uniform() - 0.5) * list_to_float("1.0e" ++ integer_to_list(rand:uniform(40) - 20)) || _ <- lists:seq(1, 300)],
    [digest(Options, [{erlang, float_to_list, [F, Options]} || F <- Floats])
     || Options <- [[], [short], [{decimals, 0}], [{decimals, 4}, compact], [{decimals, 15}], [{decimals, 18}],
                    [{decimals, 19}], [{decimals, 253}], [{scientific, 0}], [{scientific, 3}], [{scientific, -1}]]],
    [digest(F, [{erlang, F, [A]} || A <- Floats]) || F <- [round, trunc, floor, ceil, phash2]],
    digest(half_floats, [{erlang, binary_to_list, [<<F:16/float>>]} || F <- [65519.0, 65520.0, 2049.0, 2051.0 | Floats]]).

math() ->
    each(edges, [{math, F, A} || {F, A} <- [{pow, [0, 0]}, {pow, [-0.0, 3]}, {pow, [0, -1]}, {pow, [10, 308]}, {pow, [10, 309]}, {pow, [2, -1074]},
                                            {pow, [-1, 1.0e300]}, {pow, [-8, 1 / 3]}, {log, [0]}, {log, [5.0e-324]}, {log2, [5.0e-324]},
                                            {log10, [1000]}, {exp, [709]}, {exp, [710]}, {exp, [-745]}, {sin, [math:pi()]}, {sin, [1.0e22]},
                                            {tan, [math:pi() / 2]}, {atan2, [-0.0, 1]}, {asin, [1]}, {sinh, [710]}, {fmod, [1, 0]}]]),
    [digest(F, [{math, F, [N / 7]} || N <- lists:seq(-7, 60)])
     || F <- [exp, log, log2, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh]],
    digest(pow, [{math, pow, [X, Y]} || X <- [0.1, 1.1, -3, 10], Y <- [-5, 0.5, 3, 4, 22, 100]]).

identifiers() ->
    Nodes = [{$a, 1}, {$a, 2}, {$b, 1}],
    Pids = [<<88, 119, 1, Name, Number:32, Serial:32, Creation:32>> || {Name, Creation} <- Nodes, Number <- [1, 2], Serial <- [0, 1]],
    Ports = [<<120, 119, 1, Name, Number:64, Creation:32>> || {Name, Creation} <- Nodes, Number <- [1, 2]],
    Refs = [<<90, 3:16, 119, 1, Name, Creation:32, Low:32, 0:32, High:32>> || {Name, Creation} <- Nodes, Low <- [1, 2], High <- [0, 1]],
    Terms = [binary_to_term(<<131, Encoded/binary>>) || Encoded <- Pids ++ Ports ++ Refs],
    digest(identifier_order, [{erlang, '<', [A, B]} || A <- Terms, B <- Terms]),
    digest(identifier_hashes, [{erlang, F, [T, 1 bsl 32]} || F <- [phash, phash2], T <- Terms]),
    Array = atomics:new(1, []),
    each(magic_reference, [{atomics, add_get, [A, 1, 1]} || A <- [binary_to_term(term_to_binary(Array)), Array]]).

text() ->
    each(list_to_float, [{erlang, list_to_float, [S]} || S <- ["1,5", "1.0e", "1.0e+1", "-0.0", "1.e1", "1.0e-999", "01.10"]]),
    each(string_to_float, [{string, to_float, [S]} || S <- ["", "1", "1.0x", "1.0e+", "1.0e5.", "1.0e999"]]),
    each(string_to_integer, [{string, to_integer, [S]} || S <- ["", "-", "+1x", "99999999999999999999.5"]]),
    each(long_atoms, [{erlang, F, [binary:copy(C, N), E]} || F <- [binary_to_atom, binary_to_existing_atom],
                                                             C <- [<<255>>, <<"€"/utf8>>], N <- [256, 400], E <- [utf8, latin1]]),
    each(identifiers, [{erlang, list_to_pid, [S]} || S <- ["<0.1.2>", "<0.01.0>", "<0.1>", "<0.1.0> ", "<0..0>", "<0.-1.0>"]]
         ++ [{erlang, list_to_port, [S]} || S <- ["#Port<0.7>", "#Port<0.7", "#Port<0.4294967296>"]]
         ++ [{erlang, list_to_ref, [S]} || S <- ["#Ref<0.1.1.3>", "#Ref<0.1.2>", "#Ref<0.1.2.262144>"]]).

unicode() ->
    Pieces = [$a, 255, 256, 16#D800, 16#110000, -1, <<>>, <<"b">>, <<195>>, <<165>>, <<226, 130>>, <<172, "c">>, <<255>>,
              <<"d", 226>>, <<16#ED, 16#A0, 16#80>>, [], [$e], [<<195>>], [[<<165>>] | <<"f">>]],
    [digest({F, E}, [{unicode, F, [[A, B, C], E]} || A <- Pieces, B <- Pieces, C <- Pieces])
     || F <- [characters_to_list, characters_to_binary], E <- [unicode, latin1]],
    each(other_encodings, [{unicode, F, [D, E]} || F <- [characters_to_list, characters_to_binary],
                                                   D <- [<<0, $a>>, <<0>>, a], E <- [utf16, {utf32, little}, foo]]).

binaries() ->
    <<_:3, Unaligned:8/binary, _:5>> = <<0:3, "abaabbab", 0:5>>,
    Patterns = [<<"a">>, <<"ab">>, [<<"a">>, <<"ab">>, <<"aab">>], [<<"b">>, <<"b">>], [], [<<>>], binary:compile_pattern(<<"ba">>)],
    Options = [[], [global], [global, trim], [trim_all], [global, trim_all, trim], [{scope, {1, 4}}], [{scope, {8, -3}}],
               [{scope, {0, 9}}], [global, {scope, {2, 0}}], [foo], [global | trim]],
    [digest(F, [{binary, F, [S, P, O]} || S <- [<<>>, <<"a">>, <<"abaabbab">>, Unaligned], P <- Patterns, O <- Options])
     || F <- [match, matches, split]],
    Chunks = [rand:bytes(N) || N <- [0, 1, 11, 12, 13, 55, 56, 64, 65, 6000]],
    [digest(F, [{erlang, F, [C]} || C <- [<<1:1>>, <<1:101>> | Chunks]]) || F <- [md5, crc32, adler32, phash2]],
    digest(md5_in_parts, [{erlang, md5_final, [lists:foldl(fun(C, S) -> erlang:md5_update(S, C) end, erlang:md5_init(), Chunks)]}]),
    [digest(F, [{erlang, F, [erlang:Sum(A), erlang:Sum(B), byte_size(B)]} || A <- Chunks, B <- Chunks])
     || {F, Sum} <- [{crc32_combine, crc32}, {adler32_combine, adler32}]].

external() ->
    Terms = [term(4) || _ <- lists:seq(1, 400)],
    [digest({term_to_binary, O}, [{erlang, term_to_binary, [T, [deterministic | O]]} || T <- Terms])
     || O <- [[], [{minor_version, 0}], [{minor_version, 1}], [compressed], [{compressed, 1}]]],
    digest(phash2, [{erlang, phash2, [T, 1 bsl 32]} || T <- Terms]),
    digest(phash, [{erlang, phash, [T, 1 bsl 32]} || T <- Terms]),
    digest(order, [{erlang, '<', [A, B]} || A <- lists:sublist(Terms, 80), B <- lists:sublist(Terms, 80)]),
    each(options, [{erlang, F, [a, O]} || F <- [term_to_binary, external_size],
                                          O <- [[{compressed, 10}], [{minor_version, 3}], [compressed], [deterministic], [safe], a]]),
    each(decode, [{erlang, binary_to_term, [<<131, B/binary>>, [used]]}
                  || B <- [<<77, 0:32, 0>>, <<77, 1:32, 0, 1>>, <<77, 1:32, 9, 1>>, <<77, 1:32, 8, 1>>, <<110, 0, 1>>, <<110, 2, 2, 1, 0>>,
                           <<108, 0:32, 97, 1>>, <<107, 0:16>>, <<115, 1, 229>>, <<99, "1.5", 0:224>>, <<99, "15", 0:232>>, <<82, 0>>,
                           <<113, 119, 1, $a, 119, 1, $b, 98, 2:32>>, <<97, 1, 2>>]]),
    each(safe, [{erlang, binary_to_term, [<<131, 119, 9, "never_yet">>, O]} || O <- [[safe], [foo], a]]).

%% No map has atom keys, whose order is unspecified.
term(0) ->
    pick([rand:uniform(600) - 300, (rand:uniform(3) - 2) bsl rand:uniform(140), rand:uniform() * 1.0e10, 1.0, [], {}, "text", [300],
          pick([a, '', 'é', '€']), rand:bytes(rand:uniform(30) - 1), <<5:(rand:uniform(20))>>, fun lists:sort/1]);
term(Depth) ->
    Parts = [term(rand:uniform(Depth) - 1) || _ <- lists:seq(1, rand:uniform(4))],
    pick([Parts, list_to_tuple(Parts), [1 | hd(Parts)], maps:from_list(lists:enumerate(Parts)),
          maps:from_keys(lists:seq(1, 40), 0), hd(Parts)]).

pick(Choices) -> lists:nth(rand:uniform(length(Choices)), Choices).

packets() ->
    Framed = [<<>>, <<0>>, <<1, 2, 3>>, <<0, 1, 2, 3>>, <<0, 0, 0, 1, 9, 9>>, <<128, 0, 0, 1, 9>>, <<255:32/unit:1, 1>>, <<-1:32>>,
              <<3, 0, 0, 5, 1, 2>>, <<3, 0, 0, 2>>, <<31, 129, 1, 1, 7>>, <<48, 130, 0, 1, 7>>, <<48, 133, 0:40>>, <<31, 129>>,
              <<"GIOP", 1, 0, 1, 0, 1:32/little, 7>>, <<1, 2, 0, 1, 0, 1, 2, 0, 7, 0, 0, 9>>, <<22, 3, 1, 0, 1, 7>>,
              <<128, 4, 1, 3, 1, 7>>, <<"ab\ncd">>, <<"abcd">>],
    Limits = [[], [{packet_size, 2}], [{line_length, 2}], [{line_length, 20}], [{line_delimiter, $c}], [foo]],
    [digest(T, [{erlang, decode_packet, [T, B, O]} || B <- Framed, O <- Limits])
     || T <- [raw, 0, 1, 2, 3, 4, asn1, cdr, sunrm, fcgi, tpkt, line, ssl_tls]],
    Lines = [<<"GET / HTTP/1.1\r\n">>, <<"get  *\n">>, <<"PUT http://h:80/p?q HTTP/1.0 x\r\n">>, <<"GET HTTPS://[::1]:8 HTTP/1.1\r\n">>,
             <<"GET a:b HTTP/1.1\r\n">>, <<"GET ab HTTP/2\r\n">>, <<"GET http://h:x HTTP/1.1\n">>, <<"HTTP/1.1 200 OK then\r\nX">>,
             <<"HTTP/1.1 200\r\n">>, <<"HTTP/1.1  x\r\n">>, <<"HTTP/1.1 \r\n">>, <<"\r\n">>, <<"\nX">>, <<"GET">>, <<"content-LENGTH: 1\r\nX">>,
             <<"x--a-b:\t v \r\n w\r\n\r\n">>, <<"a : b\r\nX">>, <<": b\r\nX">>, <<"a:\r\nX">>, <<"a: b \t\r\nX">>, <<"a: b\r\n">>],
    [each(L, [{erlang, decode_packet, [T, L, []]} || T <- [http, httph_bin]]) || L <- Lines],
    digest(http_limits, [{erlang, decode_packet, [T, L, O]} || T <- [http_bin, httph], L <- Lines, O <- Limits]).

shared_state() ->
    Values = [0, -1, 1 bsl 53, (1 bsl 63) - 1, 1 bsl 63, -(1 bsl 63), -(1 bsl 63) - 1, (1 bsl 64) - 1, 1 bsl 64, 1.0],
    [begin
         Array = atomics:new(2000, [{signed, Signed}]),
         digest({atomics, Signed}, [{atomics, F, [Array, I, V]} || F <- [put, add_get, sub_get, exchange], I <- [0, 1, 2000, 2001], V <- Values]
                ++ [{atomics, compare_exchange, [Array, 1025, A, B]} || A <- Values, B <- Values]),
         each(info, [{lists, sort, [maps:to_list(atomics:info(Array))]}])
     end || Signed <- [true, false]],
    Counters = counters:new(2, [write_concurrency]),
    digest(counters, [Call || F <- [put, add, sub], V <- Values, Call <- [{counters, F, [Counters, 2, V]}, {counters, get, [Counters, 2]}]]),
    each(new, [{atomics, new, [N, []]} || N <- [0, -1, a, 1 bsl 62, 1 bsl 64]] ++ [{atomics, get, [element(2, Counters), 1]}]),
    each(persistent_term, [{persistent_term, F, A} || {F, A} <- [{get, [{k, 1}]}, {put, [{k, 1}, v]}, {get, [{k, 1.0}, none]},
                                                                 {get, [{k, 1}]}, {erase, [{k, 1}]}, {erase, [{k, 1}]}]]).

each(Label, Calls) -> io:format("~0p: ~w~n", [Label, [attempt(Call) || Call <- Calls]]).

%% With SWEEP_DETAILS set, each call is shown, to find the one behind a line that differs.
digest(Label, Calls) ->
    Results = [attempt(Call) || Call <- Calls],
    [io:format("~w -> ~w~n", [Call, Result]) || os:getenv("SWEEP_DETAILS") =/= false, {Call, Result} <- lists:zip(Calls, Results)],
    io:format("~0p: ~w calls, ~w~n", [Label, length(Calls), erlang:crc32(term_to_binary(Results))]).

attempt({M, F, Arguments}) ->
    try apply(M, F, Arguments)
    catch Class:Reason:Trace ->
        case hd(Trace) of
            {_, _, _, [{error_info, #{cause := Cause}}]} -> {Class, Reason, Cause};
            _ -> {Class, Reason}
        end
    end.
