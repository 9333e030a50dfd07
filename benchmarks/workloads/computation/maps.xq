(: A histogram, a key at a time. :)
declare namespace map = "http://www.w3.org/2005/xpath-functions/map";

let $counts := fold-left(1 to 200000, map {}, function($counts, $n) {
  let $key := $n * 7919 mod 50021
  return map:put($counts, $key, ($counts($key), 0)[1] + 1)
})
return <counts keys="{map:size($counts)}" most="{max($counts?*)}"/>
