%% Takes the place of OTP's wx, so that a program that opens a window is told why it cannot.
-module(wx).

-export([new/0, new/1]).

new() -> new([]).

new(_Options) -> error({not_implemented, "Beamscope does not implement wx: it is native code"}).
