%% otp: 29
-module(demo_records).
-export([move/1, wrong/1]).
-export_record([point]).
-record #point{x = 0, y = 0}.

move(Distance) ->
    Start = #point{
               x = twice(Distance)},
    Moved = Start#point{
              y = twice(Start#point.x)},
    case Moved of
        #point{x = X} when Moved#point.y > X ->
            sum(Moved);
        #_{} ->
            other
    end.

wrong(Term) ->
    try
        X = Term#point.x,
        X + 1
    catch
        error:{badrecord, _} ->
            caught
    end.

sum(#demo_records:point{x = X} = Point) ->
    X + Point#_.y.

twice(N) ->
    2 * N.
