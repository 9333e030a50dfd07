declare function local:fibonacci($n as xs:integer) as xs:integer {
  if ($n < 2) then $n else local:fibonacci($n - 1) + local:fibonacci($n - 2)
};

local:fibonacci(27)
