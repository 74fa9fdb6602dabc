\* Source Pyomo model name=unknown *\

max 
profit:
+5 ONE_VAR_CONSTANT
+3 x(a_b)
+3 x(New_York)
+2 n
-1 f
+1 b

s.t.

c_u_cap_:
+1 x(a_b)
+1 x(New_York)
+1.5 n
<= 20.2

r_l_band_:
+1 x(a_b)
-1 f
>= 2

r_u_band_:
+1 x(a_b)
-1 f
<= 6

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x(a_b) <= 8
   0 <= x(New_York) <= 8
   0 <= n <= +inf
   -inf <= f <= +inf
   0 <= b <= 1
general
  n
binary
  b
end
