%% The syntax that came with PCRE2.
-module(re_pcre2).
-export([main/0]).

main() ->
    Subjects = [~"abc ABC 123", ~"é_x ٣4 ſK\x{212A}", ~"paypаl.com", ~"東京とうキョ한", ~"a\0b\nc", ~"İıIi", ~"one two one", ~""],
    [io:format("~ts ~0p~n", [Pattern, outcome(Pattern, Subjects)]) || Pattern <- patterns()],
    ok.

outcome(Pattern, Subjects) ->
    case re:compile(Pattern, [unicode, ucp]) of
        {ok, Compiled} -> [re:run(Subject, Compiled, [global]) || Subject <- Subjects];
        Error -> Error
    end.

patterns() ->
    [~S"(?[ [a-z] - [aeiou] ])+", ~S"(?[ \p{L} & ![:lower:] | \d ])+", ~S"(?[ ([a-c] ^ [b-e]) + \x20 ])+",
     ~S"(?i)(?[ \x41 | [ c ] ])", ~S"(?[ !!\w - \d & [1-2] ])+", ~S"(?[ ])", ~S"(?[ a ])", ~S"(?[ [a] [b] ])", ~S"(?[ [a] - ])",
     ~S"(?[ & [a] ])", ~S"(?[ [a] ]", ~S"(?[ [a]", ~S"(?[ ([a] ])", ~S"(?[ [a] ) ])",
     ~S"(*sr:\S+)", ~S"(*script_run:\d+)", ~S"(*asr:\w+)", ~S"(*atomic_script_run:.{2,3})",
     ~S"^(*napla:.*\b(\w++))(?>.*?\b\1\b){2}", ~S"(?*(a|ab))\1c", ~S"(?<*(b|ab))c", ~S"(*naplb:(.)|(..))\2", ~S"(?(*napla:a)b)",
     ~S"(?a)\w+", ~S"(?aD)\d\w", ~S"(?aW)\b.", ~S"(?aW)\B.", ~S"(?aP)[[:alpha:][:digit:]]+", ~S"(?aT)[[:alpha:][:digit:]]+",
     ~S"(?a)(?-aW)\w\d?", ~S"(?aS)\s", ~S"(?ir)[sk]", ~S"(?i)k(?r)k", ~S"(*CASELESS_RESTRICT)(?i)k", ~S"(*TURKISH_CASING)(?i)i",
     ~S"(*NUL)(?m)^.+$", ~S"(*NOTEMPTY)b*", ~S"(*NOTEMPTY_ATSTART)^b*", ~S"(*LIMIT_HEAP=1000)b",
     ~S"(?(VERSION>=10.4)a|b)", ~S"(?(VERSION>=11)a|b)", ~S"(?(VERSION=9)a|b)", ~S"a(?C'it''s')b", ~S"a(?C{)})b"].
