\* Problem: t *\

Maximize
 profit: + 3 x('a_b') + 3 x(New~York) + 2 n - f + b
\* constant term = 5 *\

Subject To
 cap: + x('a_b') + x(New~York) + 1.5 n <= 20.2
 band: + x('a_b') - f - ~r_3 = 2

Bounds
 0 <= ~r_3 <= 4
 0 <= x('a_b') <= 8
 0 <= x(New~York) <= 8
 f free
 0 <= b <= 1

Generals
 n
 b

End
