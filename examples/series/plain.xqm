(:~
 : Pando's operators on series in plain XQuery 3.1, as their definitions. The tests hold the native
 : ones against these. A series is a sequence of points map { 'time': ..., 'value': ... } in the order
 : of their times, and a value is a double, '!' or '?'.
 :)
module namespace plain = 'urn:pando:examples:series';

declare namespace map = 'http://www.w3.org/2005/xpath-functions/map';
declare namespace array = 'http://www.w3.org/2005/xpath-functions/array';
declare namespace math = 'http://www.w3.org/2005/xpath-functions/math';

declare %private function plain:point($time, $value) {
  map { 'time': $time, 'value': $value }
};

declare %private function plain:is($value, $null as xs:string) {
  $value instance of xs:string and $value eq $null
};

declare %private function plain:is-known($value) {
  $value instance of xs:double
};

(: The result of some arithmetic, as a value. :)
declare %private function plain:value($result as xs:double?) {
  if (empty($result)) then '!' else if ($result * 0 eq 0) then $result else '?'
};

(: A function of those of some values that exist. :)
declare %private function plain:of-existing($values, $f) {
  let $known := $values[plain:is-known(.)]
  return
    if (some $value in $values satisfies plain:is($value, '?')) then '?'
    else if (empty($known)) then '!'
    else plain:value($f($known))
};

(: A function of the values that several series have at each time, with '!' where one has none. :)
declare %private function plain:zip($all as array(*), $f) {
  for $index in 1 to array:size($all), $point in $all($index)
  let $entry := map:entry($index, $point?value)
  group by $time := $point?time
  order by $time
  let $values := map:merge($entry)
  return plain:point($time, $f((1 to array:size($all)) ! head(($values(.), '!'))))
};

declare %private function plain:time($text as xs:string) as xs:dateTime {
  if ($text castable as xs:date) then xs:dateTime(xs:date($text)) else xs:dateTime($text)
};

declare function plain:from-xml($xml as node()) {
  for tumbling window $pair in $xml//(time | value)
    start $first when $first/self::time
  let $time := plain:time($pair[1]), $text := string($pair[2])
  order by $time
  return plain:point($time, if ($text = ('!', '?')) then $text else xs:double($text))
};

declare function plain:project($s, $f) {
  $s ! plain:point(?time, plain:of-existing(?value, $f))
};

declare function plain:select($s, $test) {
  plain:project($s, function($value) { $value[$test(.)] })
};

declare function plain:scale($s, $factor) {
  plain:project($s, function($value) { $value * $factor })
};

declare function plain:known($s) {
  $s[plain:is-known(?value)]
};

declare function plain:slice($s, $from, $to) {
  $s[?time ge plain:time($from) and ?time le plain:time($to)]
};

declare function plain:pad($s, $value, $calendar) {
  plain:zip([$s, $calendar], function($v) {
    if (plain:is($v[1], '!')) then plain:value($value) else $v[1]
  })
};

declare function plain:union($a, $b) {
  plain:zip([$a, $b], function($v) { if (plain:is($v[1], '!')) then $v[2] else $v[1] })
};

declare function plain:intersect($a, $b) {
  plain:known(plain:join([$a, $b], function($x, $y) { $x[. eq $y] }))
};

declare function plain:join($all as array(*), $f) {
  plain:zip($all, function($values) {
    plain:of-existing($values, function($known) {
      if (count($known) eq count($values)) then apply($f, array { $known }) else ()
    })
  })
};

declare function plain:madd($a, $b) {
  plain:zip([$a, $b], plain:of-existing(?, sum#1))
};

declare function plain:msub($a, $b) {
  plain:madd($a, plain:scale($b, -1))
};

declare function plain:mmul($a, $b) {
  plain:join([$a, $b], function($x, $y) { $x * $y })
};

declare function plain:mdiv($a, $b) {
  plain:join([$a, $b], function($x, $y) { $x div $y })
};

declare %private function plain:slide($s, $width, $f) {
  for sliding window $points in ((2 to $width) ! head($s), $s)
    start at $first when true()
    only end $point at $last when $last - $first eq $width - 1
  return plain:point($point?time, $f($points ! ?value))
};

declare function plain:window($s, $width, $f) {
  plain:slide($s, $width, plain:of-existing(?, $f))
};

declare function plain:mavg($s, $width) {
  plain:window($s, $width, avg#1)
};

declare function plain:macd($s) {
  plain:mavg(plain:msub(plain:mavg($s, 12), plain:mavg($s, 26)), 9)
};

declare %private function plain:smooth($s, $share) {
  fold-left($s, map { 'points': [] }, function($state, $point) {
    let $value := $point?value
    let $level :=
      if (not(plain:is-known($value))) then $state?level
      else if (empty($state?level)) then $value
      else $state?level + $share * ($value - $state?level)
    let $result := if (plain:is-known($value)) then $level else $value
    return map {
      'level': $level,
      'points': array:append($state?points, plain:point($point?time, $result))
    }
  })?points?*
};

declare function plain:ema($s, $width) {
  plain:smooth($s, 2e0 div ($width + 1))
};

declare function plain:rsi($s, $width) {
  let $average-gain := function($sign) {
    plain:smooth(plain:slide($s, 2, plain:of-existing(?, function($pair) {
      for $now in $pair[2] return max((0e0, ($now - $pair[1]) * $sign))
    })), 1e0 div $width)
  }
  return plain:join([$average-gain(1), $average-gain(-1)], function($up, $down) {
    if ($up + $down eq 0) then 50 else 100 * $up div ($up + $down)
  })
};

declare function plain:aggregate($s, $name as xs:string) {
  let $values := $s ! ?value
  let $existing := $values[not(plain:is(., '!'))]
  return switch ($name)
    case 'length' return xs:double(count($values))
    case 'count' return xs:double(count(plain:known($s)))
    case 'first' return head(($existing, '!'))
    case 'last' return ('!', $existing)[last()]
    case 'stddev' return plain:of-existing($values, function($known) {
      let $mean := avg($known)
      where count($known) gt 1
      return math:sqrt(sum($known ! math:pow(. - $mean, 2)) div (count($known) - 1))
    })
    default return plain:of-existing($values,
      map { 'sum': sum#1, 'avg': avg#1, 'min': min#1, 'max': max#1 }($name))
};

(: For periods of time that are no whole weeks. :)
declare function plain:resample($s, $period, $name) {
  let $origin := xs:dateTime('1970-01-01T00:00:00'), $length := xs:dayTimeDuration($period)
  return
    for $point in $s
    group by $bucket := floor(($point?time - $origin) div $length)
    order by $bucket
    return plain:point($origin + $bucket * $length, plain:aggregate($point, $name))
};
