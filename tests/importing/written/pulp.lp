\* plan *\
Maximize
profit: b - f + 2 n + 3 x_New_York + 3 x_a_b
Subject To
band_lower: - f + x_a_b >= 2
band_upper: - f + x_a_b <= 6
cap: 1.5 n + x_New_York + x_a_b <= 20.2
Bounds
 f free
 0 <= n
 x_New_York <= 8
 x_a_b <= 8
Generals
n
Binaries
b
End
