set N; set A within N cross N;
param cost{A}; param limit{A} default 1000; param net{N};
var flow{(i, j) in A} >= 0, <= limit[i, j];
minimize total: sum{(i, j) in A} cost[i, j] * flow[i, j];
s.t. kept{n in N}: sum{(n, j) in A} flow[n, j] - sum{(i, n) in A} flow[i, n] <= net[n];
data;
param: N: net := w1 60  w2 40  a 0  b 0  t1 -45  t2 -38;
param: A: cost limit := w1 a 2 35  w1 b 5 .  w2 b 3 .  w2 t2 9 .  a b 1 15  a t1 6 .  b t1 4 .  b t2 2 30;
end;
