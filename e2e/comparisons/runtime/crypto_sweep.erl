%% The hashes, MACs and ciphers of `crypto`, whole and in pieces, and their refusals.
-module(crypto_sweep).
-export([main/0]).

main() ->
    rand:seed(exsss, 27),
    Pieces = [rand:bytes(N) || N <- [0, 1, 15, 16, 17, 70, 200]],
    Hashes = [md5, ripemd160, sha, sha224, sha256, sha384, sha512, sha3_224, sha3_256, sha3_384, sha3_512, blake2b, blake2s],
    [show(H, fun() ->
         Start = crypto:hash_init(H),
         Whole = lists:foldl(fun(P, S) -> crypto:hash_update(S, P) end, Start, Pieces),
         [crypto:hash(H, Pieces), crypto:hash_final(Whole), crypto:hash_final(Start), crypto:hash_info(H)]
     end) || H <- Hashes],
    [show(H, fun() -> crypto:hash_xof(H, Pieces, 400) end) || H <- [shake128, shake256]],
    [show({Type, Sub}, fun() ->
         Key = rand:bytes(Size),
         State = crypto:mac_init(Type, Sub, Key),
         [crypto:mac_update(State, P) || P <- Pieces],
         [crypto:mac(Type, Sub, Key, Pieces), crypto:mac_final(State)]
     end) || {Type, Sub, Size} <- [{cmac, aes_cbc, 16}, {cmac, aes_256_cbc, 32}, {poly1305, undefined, 32} | [{hmac, H, 150} || H <- Hashes]]],
    show(pbkdf2, fun() -> [crypto:pbkdf2_hmac(H, <<"password">>, <<"salt">>, 20, 70) || H <- [sha, sha512]] end),
    [show(C, fun() -> [stream(C, Encrypt, Padding, Pieces) || Encrypt <- [true, false], Padding <- [undefined, none, zero, pkcs_padding]] end)
     || C <- [aes_128_ecb, aes_192_cbc, aes_256_ctr, aes_128_cfb8, aes_192_cfb128, aes_256_ofb, chacha20]],
    show(unpadding, fun() ->
        Run = fun(Data, Encrypt) -> crypto:crypto_one_time(aes_cbc, <<1:128>>, <<2:128>>, Data, [{encrypt, Encrypt}, {padding, pkcs_padding}]) end,
        [Run(Run(P, true), false) || P <- Pieces]
    end),
    show(counter_carry, fun() -> crypto:crypto_one_time(aes_ctr, <<1:128>>, <<-2:128>>, Pieces, true) end),
    [show({C, IVSize, TagSize}, fun() -> [aead(C, IVSize, TagSize, Text, AAD) || Text <- Pieces, AAD <- [<<>>, Pieces]] end)
     || {C, IVSize, TagSize} <- [{aes_128_gcm, 12, 16}, {aes_256_gcm, 20, 5}, {aes_128_ccm, 7, 4}, {aes_256_ccm, 13, 12}, {chacha20_poly1305, 12, 16}]],
    show(numbers, fun() -> [crypto:mod_pow(7, 1 bsl 70, (1 bsl 89) - 1), crypto:exor("ab", "cd"), crypto:hash_equals(<<1>>, <<2>>)] end),
    show(random, fun() ->
        [byte_size(crypto:strong_rand_bytes(70000)), lists:usort([element(1, rand:uniform_s(3, crypto:rand_seed_s())) || _ <- lists:seq(1, 200)])]
    end),
    [io:format("~w: ~0p~n", [F, attempt(fun() -> apply(crypto, F, Arguments) end)])
     || {F, Arguments} <- [{hash, [foo, ""]}, {hash_update, [make_ref(), ""]}, {mac, [hmac, foo, "", ""]}, {mac, [poly1305, "a", ""]},
                           {pbkdf2_hmac, [md5, <<>>, <<>>, 1, 1]}, {pbkdf2_hmac, [sha, <<>>, <<>>, 0, 1]}, {exor, ["a", "bc"]},
                           {crypto_one_time, [aes_128_cbc, <<0:120>>, <<0:128>>, <<>>, true]}, {crypto_init, [aes_128_cbc, <<0:128>>, <<>>, true]},
                           {crypto_init, [aes_128_ecb, <<0:128>>, [foo]]}, {crypto_one_time_aead, [aes_128_gcm, <<0:128>>, <<>>, "", "", true]}]].

stream(Cipher, Encrypt, Padding, Pieces) ->
    #{key_length := KeySize, iv_length := IVSize} = Info = crypto:cipher_info(Cipher),
    State = crypto:crypto_init(Cipher, rand:bytes(KeySize), rand:bytes(IVSize), [{encrypt, Encrypt}, {padding, Padding}]),
    {Info, [crypto:crypto_update(State, P) || P <- Pieces], attempt(fun() -> crypto:crypto_final(State) end)}.

aead(Cipher, IVSize, TagSize, Text, AAD) ->
    Key = rand:bytes(maps:get(key_length, crypto:cipher_info(Cipher))),
    IV = rand:bytes(IVSize),
    {Sealed, Tag} = crypto:crypto_one_time_aead(Cipher, Key, IV, Text, AAD, TagSize, true),
    {Sealed, Tag, [crypto:crypto_one_time_aead(Cipher, Key, IV, Sealed, A, Tag, false) || A <- [AAD, "forged"]]}.

show(Label, F) -> io:format("~w: ~w~n", [Label, erlang:phash2(F(), 1 bsl 32)]).

%% The line of OTP's C source is left out.
attempt(F) ->
    try F()
    catch
        error:{Kind, {File, _Line}, Text} -> {Kind, File, Text};
        error:Reason -> Reason
    end.
