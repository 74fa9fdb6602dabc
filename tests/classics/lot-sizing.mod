set T := 1..6;
param demand{T}; param capacity{T} default 1000;
var make{T} >= 0; var stock{T} >= 0; var runs{T} binary;
minimize cost: sum{t in T} (240 * runs[t] + 1.5 * stock[t]) / 1.01^(t - 1);
s.t. balance{t in T}: (if t > 1 then stock[t - 1]) + make[t] = demand[t] + stock[t];
s.t. setup{t in T}: make[t] <= capacity[t] * runs[t];
data;
param: demand capacity := 1 60 .  2 95 .  3 40 90  4 130 120  5 75 .  6 110 .;
end;
