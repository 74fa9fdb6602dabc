set P := {a in 0..6, b in 0..6, c in 0..6: 88*a + 57*b + 34*c <= 210};
var cut{P} integer >= 0;
minimize rolls: sum{(a, b, c) in P} cut[a, b, c];
s.t. wide: sum{(a, b, c) in P} a * cut[a, b, c] >= 23;
s.t. middle: sum{(a, b, c) in P} b * cut[a, b, c] >= 41;
s.t. narrow: sum{(a, b, c) in P} c * cut[a, b, c] >= 36;
end;
