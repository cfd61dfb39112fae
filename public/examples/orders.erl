%% Adds up an order. Ten or more of an item should get a tenth off.
-module(orders).
-export([sample/0, total/1]).

-record(item, {name, price, quantity = 1}).
-record(bill, {cents = 0, discounted = []}).

sample() ->
    [#item{name = <<"kettle">>, price = 3500},
     #item{name = <<"cup">>, price = 400, quantity = 10},
     #item{name = <<"tea">>, price = 250, quantity = 12}].

total(Items) ->
    lists:foldl(fun add/2, #bill{}, Items).

add(#item{name = Name, price = Price, quantity = Quantity} = Item, Bill) ->
    Full = Price * Quantity,
    case is_bulk(Item) of
        true ->
            Bill#bill{cents = Bill#bill.cents + Full - Full div 10,
                      discounted = [Name | Bill#bill.discounted]};
        false ->
            Bill#bill{cents = Bill#bill.cents + Full}
    end.

is_bulk(#item{quantity = Quantity}) ->
    Quantity > 10.
