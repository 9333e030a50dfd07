(: The strategy of Figure 5.2 in the thesis on XQ2P: buy while the MACD signal is above 0.
 :
 :   pando series put quotes examples/series/quotes.csv --column Close --db prices
 :   pando query -f examples/series/strategy.xq --db prices --indent
 :)
declare variable $name external := 'quotes';

let $quotes := ts:series($name)
let $mavg12 := ts:mavg($quotes, 12)
let $mavg26 := ts:mavg($quotes, 26)
let $macd := ts:mavg(ts:msub($mavg12, $mavg26), 9)
return <timeseries>{
  for $value in ts:to-xml(ts:known($macd))/value
  return ($value/preceding-sibling::time[1],
          <value>{ if ($value > 0) then 'buy' else 'sell' }</value>)
}</timeseries>
