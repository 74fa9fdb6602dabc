# The envelopment form, which is the dual of the model beside it.
set L; set I; set O;
param amount{L, I union O};
var score{L}; var mix{L, L} >= 0;
minimize total: sum{k in L} score[k];
s.t. uses{k in L, i in I}: sum{l in L} amount[l, i] * mix[k, l] <= amount[k, i] * score[k];
s.t. gives{k in L, o in O}: sum{l in L} amount[l, o] * mix[k, l] >= amount[k, o];
data;
set L := north east south west centre; set I := staff floor; set O := loans visits;
param amount: staff floor loans visits :=
  north 8 42 61 30
  east 5 55 40 38
  south 12 60 70 41
  west 6 30 28 27
  centre 15 95 120 52;
end;
