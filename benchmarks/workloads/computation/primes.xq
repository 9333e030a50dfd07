declare namespace math = "http://www.w3.org/2005/xpath-functions/math";

count(
  for $n in 2 to 60000
  where every $divisor in 2 to xs:integer(math:sqrt($n)) satisfies $n mod $divisor != 0
  return $n)
