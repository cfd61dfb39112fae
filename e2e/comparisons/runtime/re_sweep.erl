%% PCRE's syntax, its errors, the options of `re`, and seeded random patterns.
-module(re_sweep).
-export([main/0, random/2]).

main() ->
    [show(P, fun() -> [re:run(S, P) || S <- Subjects] end) || {P, Subjects} <- patterns()],
    [show(P, fun() -> compile(P, []) end) || P <- faulty()],
    [show({S, P, O}, fun() -> re:run(S, P, O) end) || {S, P, O} <- with_options()],
    show(stored, fun() ->
        {ok, P} = re:compile("(?<b>x)(?<a>y)", [caseless]),
        Copy = binary_to_term(term_to_binary(P)),
        {re:inspect(Copy, namelist), re:run("XY", Copy), re:run("aXY", Copy, [anchored])}
    end),
    show(flags, fun() ->
        [lists:sublist(tuple_to_list(element(2, re:compile(P, O))), 4)
         || {P, O} <- [{"(*UTF8)(a)", []}, {"a", [unicode]}, {"(*ANYCRLF)a", []}, {"a", [{newline, any}]}, {"(?|(a)|(b)(c))", []}]]
    end),
    show(long_subject, fun() -> re:run(binary:copy(<<"ab">>, 100000), "^(?:a|b)*$") end),
    [io:format("random ~w: ~w~n", [Seed, erlang:phash2(random(Seed, 100))]) || Seed <- lists:seq(1, 20)].

patterns() ->
    [{"a{2}b{1,2}?c{2,}+", ["aabbccc", "aabc"]}, {"a{,2}{x}", ["a{,2}{x}", "a{x}"]}, {"(a|ab)(c|bcd)(d*)", ["abcd"]},
     {"(a*)*b", ["aab", "b"]}, {"(a|b)*?c", ["abc"]}, {"(?:(a)|b)+", ["ab"]}, {"(a?){3}b", ["ab"]}, {"(?>a+)ab", ["aaab"]},
     {"^(a\\1?){4}$", ["aaaaaaaaaa", "aaa"]}, {"(?i)(a)\\1(?-i)b", ["aAb", "aAB"]}, {"(a(?i)b|c)d", ["aBd", "Cd", "CD"]},
     {"(?<n>.)\\k<n>\\k'n'\\k{n}\\g{n}(?P=n)\\g1\\g{-1}", ["aaaaaaaa"]}, {"\\18\\101\\08\\o{101}\\x41\\x{41}\\cA", [[1, $8, $A, 0, $8, $A, $A, $A, 1]]},
     {"\\Qa.\\E+\\Q*", ["a..*"]}, {"[]a-c\\d-][^]\\s][\\Q]\\E\\b][[:^alpha:][:upper:]]", ["-x]1", "]]]A"]}, {"[W-c]+(?i)[W-c]+", ["_aw"]},
     {"(?x) a b # c\n [ ] \\  c +", ["ab  cc"]}, {"a(?#c)+b", ["aab"]}, {"(?<=a|bc)d(?<!xd)", ["bcd", "xd"]}, {"(?=(a))a(?!(b))", ["ac", "ab"]},
     {"(?=a)*b(?!a)?a", ["ba"]}, {"a\\Kb", ["ab"]}, {"\\Ga|\\bb\\B.\\Z", ["a", "x bc\n"]}, {"(?m)^b$", ["a\nb\nc"]}, {"(?m)^$", ["a\n"]},
     {"(?s).\\N", ["\na", "a\n"]}, {"\\R\\h\\v\\H\\V", ["\r\n \vaa"]}, {"(?U)a+(b+?)", ["aabb"]}, {"[[:<:]]a+[[:>:]]", ["ba aa"]},
     {"\\((?:[^()]++|(?R))*\\)", ["x(a(b)c)"]}, {"^((.)(?1)\\2|.?)$", ["abcba", "abba", "aaa"]}, {"(?<p>a(?&p)?b)(?P>p)\\g<1>\\g'-1'", ["aabbababab"]},
     {"(?+1)(a|ab)c", ["abac", "aabc"]}, {"(a){0}(?1)", ["a"]}, {"(?(DEFINE)(?<d>\\d))(?&d)+", ["x12"]}, {"(a)?(?(1)b|c)", ["ab", "c"]},
     {"(?<n>a)?(?(<n>)b|c)(?(n)d)", ["abd", "c"]}, {"(?(?=a)ab|c)(?(?<!b)x|y)", ["aby", "cx"]}, {"(a(?(R1)b|(?1)))(?(R)x)", ["aab"]},
     {"(?|(a)|(b)(c))(d)\\1", ["ada", "bcdb"]}, {"(?J)(?<n>a)|(?<n>b)\\k<n>", ["bb"]}, {"(a(*ACCEPT)b)c", ["ax"]}, {"a+(*F)|b", ["aab"]},
     {"a+(*COMMIT)b", ["aac ab", "xab"]}, {"a+(*PRUNE)b|ac", ["aac"]}, {"aa(*SKIP)b|a.", ["aaac"]}, {"a(*:m)a(*SKIP:m)b|ac", ["aac"]},
     {"(?:a(*THEN)b|a)c", ["ac"]}, {"(?!a(*COMMIT)b)ac", ["ac"]}, {"(*CR)a.b$", ["a\nb\r"]}, {"(*ANY)(?m)^b", ["a\fb"]},
     {"(*CRLF).+", ["a\rb\r\nc"]}, {"(*BSR_ANYCRLF)\\R", ["\v\n"]}, {"(*UCP)\\w\\s", [[233, 160]]}, {"(*LIMIT_MATCH=2)(a+)*z$", ["aaaaaaaza"]},
     {"\\w+", [[233, 215]]}, {"(?C1)a(?C)", ["a"]}, {"\\pL\\p{^Lu}\\PN\\p{Xan}\\p{L&}\\p{Latin}", ["Ab-1cd"]}, {"", ["a"]}, {"|a", ["a"]}].

faulty() ->
    ["a\\", "a\\c", "a{3,2}", "a{70000}", "[a", "[z-a]", "*a", "a**", "(?z)", "[:alpha:]", "(a", "a)", "\\2", "(?#a", "(?<=a+)b",
     "(?(1a)b)", "(?(1)a|b|c)(x)", "(?R", "[[:foo:]]", "[[.a.]]", "\\x{100}", "(?(0)a)", "\\L", "(?C256)", "(?C1", "(?Px)", "(?<a",
     "(?<a>.)(?<a>.)", "\\p{Foo}", "\\p{L", "\\p", "\\777", "(?(DEFINE)a|b)", "\\g", "(*FOO)", "(*ACCEPT:a)", "(?&)", "(?+a)",
     "(?|(?<a>.)|(?<b>.))", "(*MARK)", "\\ka", "\\k<a>", "[\\N]", "\\o1", "\\o{8}", "\\x{g}", "(?<1a>.)", "[\\d-z]", "[a-\\d]",
     "(?<>a)", "(?2)", "(?(?x)a)", "(?", "^*", "\\b+", "(?i)*", "[\\B]", "\\y", "\\x{}", "(?R)", "(a|(?1)b)", "[]", "[^]", "a{1}{2}"].

with_options() ->
    Greek = <<"xΣς k"/utf8>>,
    [{"a\nb", "^b", [multiline]}, {"a\n", "a$", [dollar_endonly]}, {"a\nb", "b", [firstline]}, {"a\nb", "\\nb", [firstline]},
     {"ab", "(a)(?<n>b)", [no_auto_capture]}, {"aa", "a+", [ungreedy]}, {"a", "^a", [notbol]}, {"a", "a$", [noteol]},
     {"ba", "a*", [notempty]}, {"bb", "a*", [notempty_atstart]}, {"aba", "(?<=b)a", [{offset, 2}, anchored]}, {"aba", "^a", [{offset, 2}]},
     {"a\r\nb", "(?m)$", [global, {newline, anycrlf}]}, {"\r\na", "\\s?a", [{newline, crlf}, notempty]}, {"xab", "(*COMMIT)ab", []},
     {"xab", "(*COMMIT)ab", [no_start_optimize]}, {Greek, <<"σ+"/utf8>>, [unicode, caseless]}, {Greek, "\\w+", [unicode, ucp]},
     {Greek, "[^x]\\x{3c2}.[\\x{212a}]", [unicode, caseless, {capture, all, list}]}, {Greek, "", [unicode, global]},
     {[$e, 16#301, 16#1100, 16#1161, $\r, $\n], "\\X", [unicode, global]}, {Greek, "x\\C", [unicode]}, {<<255>>, "a", [unicode]},
     {"ac", "(a)(b)?(c)(d)?", [{capture, [4, 9, 0, x, "y"], binary}]}, {"a", "a", [{capture, all_but_first}]}, {"a", "a", [{capture, []}]},
     {"b", "(?<z>a)|(?<z>b)(?<c>)", [dupnames, {capture, all_names}]}, {"a", "a", [{capture, [-1]}]}, {"a", "a", [foo]}, {a, "a", []},
     {"a", "(", []}, {"a", "(", [report_errors]}, {"aaaaaaaaaaaaaz", "(a+)*zz", [{match_limit, 3000}, report_errors]},
     {"aaaaaaaaaaaaaz", "(a+)*z", [{match_limit_recursion, 5}, report_errors]}, {"aaaaaaaaaaaaaz", "(a+)*z", [{match_limit_recursion, 5}]}].

compile(Pattern, Options) ->
    case re:compile(Pattern, Options) of
        {ok, _} -> ok;
        {error, Fault} -> Fault
    end.

show(Label, F) -> io:format("~0p: ~0p~n", [Label, try F() catch Class:Reason -> {Class, Reason} end]).

%% Run it on both sides to see the patterns behind a line that differs.
random(Seed, Count) ->
    rand:seed(exsss, Seed),
    [begin
         Pattern = lists:flatten(branches(2)),
         Subjects = [[pick("aaabbbc A\n") || _ <- lists:seq(1, rand:uniform(9) - 1)] || _ <- lists:seq(1, 4)],
         Options = [O || O <- [caseless, multiline, dotall, unicode, ungreedy], rand:uniform(5) =:= 1],
         case re:compile(Pattern, Options) of
             {ok, Compiled} -> {Pattern, Options, [{S, re:run(S, Compiled)} || S <- Subjects]};
             {error, _} -> {Pattern, error}
         end
     end || _ <- lists:seq(1, Count)].

branches(Depth) -> lists:join("|", [[item(Depth) || _ <- lists:seq(1, rand:uniform(3))] || _ <- lists:seq(1, pick([1, 1, 2]))]).

item(Depth) ->
    case rand:uniform(10) of
        1 -> pick(["^", "$", "\\b", "\\B", "\\z", "(?<=a)", "(?<!b|aa)"]);
        2 when Depth > 0 -> [pick(["(?=", "(?!"]), branches(Depth - 1), ")"];
        N when N =< 5, Depth > 0 -> [pick(["(", "(", "(?:", "(?>"]), branches(Depth - 1), ")", quantifier()];
        _ -> [pick(["a", "a", "b", "c", ".", "[ab]", "[^a]", "\\w", "\\s", "A"]), quantifier()]
    end.

quantifier() -> pick(["", "", "", "", "*", "+", "?", "*?", "+?", "??", "*+", "{2}", "{0,2}", "{1,2}?"]).

pick(Choices) -> lists:nth(rand:uniform(length(Choices)), Choices).
