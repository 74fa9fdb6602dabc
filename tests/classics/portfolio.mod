set F; set Y := 1..6;
param earned{F, Y}; param most{F} default 1;
param usual{f in F} := sum{y in Y} earned[f, y] / 6;
var share{f in F} >= 0, <= most[f]; var up{Y} >= 0; var down{Y} >= 0;
minimize risk: sum{y in Y} (up[y] + down[y]) / 6;
s.t. invested: sum{f in F} share[f] = 1;
s.t. earns: sum{f in F} usual[f] * share[f] >= 4.6;
s.t. swing{y in Y}: up[y] - down[y] = sum{f in F} (earned[f, y] - usual[f]) * share[f];
data;
set F := bonds shares property gold;
param most := gold .25 property .35;
param earned: 1 2 3 4 5 6 :=
  bonds 3 4 1 -2 3 4
  shares 18 -6 21 -11 15 12
  property 7 2 11 5 -4 6
  gold 9 16 -5 4 8 -1;
end;
