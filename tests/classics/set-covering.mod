set V;
param east{V}; param north{V}; param cost{V};
var build{V} binary;
minimize total: sum{j in V} cost[j] * build[j];
s.t. covered{i in V}: sum{j in V: (east[i] - east[j])^2 + (north[i] - north[j])^2 <= 5.6^2} build[j] >= 1;
data;
param: V: east north cost := 1 0 0 30  2 3 2 55  3 7 0 40  4 11 2 35  5 1 7 25  6 6 6 60  7 12 8 30  8 9 11 45;
end;
