%% otp: 27
%% The i module: what its commands do, return and print.
-module(step_shortcuts).
-export([main/0]).

main() ->
    stepper:say(ii, i:ii(demo_loop)),
    stepper:say(ib, i:ib(demo_loop, count, 1)),
    stepper:say(ib, i:ib(demo_loop, missing, 1)),
    stepper:say(ib, [i:ib(other, 3), i:ib(other, 3), i:ib(other, 4)]),
    stepper:say(options, [i:ibd(other, 3), i:iba(other, 3, delete), i:ibc(other, 4, {other, check})]),
    stepper:say(ipb, i:ipb()),
    stepper:say(ibe, i:ibe(other, 3)),
    stepper:say(ipb, i:ipb("other")),
    stepper:say(ir, [i:ir(other, 3), i:ir(demo_loop, count, 1)]),
    stepper:say(ipb, i:ipb()),
    stepper:say(ir, [i:ir(other), i:ir(), int:all_breaks()]),
    stepper:say(ist, {i:ist(all), int:stack_trace()}),
    stepper:say(iaa, {i:iaa([break]), int:auto_attach()}),
    stepper:say(iaa, {i:iaa([init, exit], {other, attach}), int:auto_attach()}),
    stepper:say(ia, i:ia(self())),
    stepper:say(ip, {i:ic(), i:ip()}),
    stepper:say(iq, {i:iq(demo_loop), i:il()}).
