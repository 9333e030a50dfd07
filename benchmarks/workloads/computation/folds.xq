fold-left(
  filter(for-each(1 to 500000, function($n) { $n * $n mod 1009 }), function($n) { $n mod 3 != 0 }),
  0,
  function($hash, $n) { ($hash * 31 + $n) mod 1000000007 })
