set D := 0..6;
param need{D};
var starting{D} integer >= 0;
minimize payroll: sum{s in D, k in 0..4} (if (s + k) mod 7 >= 5 then 165 else 120) * starting[s];
s.t. covered{d in D}: sum{k in 0..4} starting[(d - k + 7) mod 7] >= need[d];
s.t. free_weekends: starting[0] >= 0.4 * sum{s in D} starting[s];
data;
param need := 0 14  1 11  2 13  3 16  4 18  5 12  6 7;
end;
