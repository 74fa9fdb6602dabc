set T dimen 2;
param step{T}; param hours{T};
set C := setof{(i, m) in T, (j, m) in T: i != j} (i, j, m);
var start{T} >= 0; var makespan; var leads{C} binary;
minimize finish: makespan;
s.t. route{(j, m) in T, (j, n) in T: step[j, n] > step[j, m]}: start[j, m] + hours[j, m] <= start[j, n];
s.t. apart{(i, j, m) in C}: start[i, m] + hours[i, m] <= start[j, m] + 100 * (1 - leads[i, j, m]);
s.t. either{(i, j, m) in C}: leads[i, j, m] + leads[j, i, m] = 1;
s.t. ends{(j, m) in T}: start[j, m] + hours[j, m] <= makespan;
data;
param: T: step hours :=
  axle saw 1 3  axle lathe 2 6  axle drill 3 2
  bracket drill 1 5  bracket saw 2 4
  crank lathe 1 4  crank saw 2 5  crank drill 3 3;
end;
