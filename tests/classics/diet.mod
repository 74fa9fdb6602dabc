set F; set N;
param content{F, N}; param price{F}; param least{N}; param most{N} default 1e9; param appetite{F} default 1e9;
var servings{f in F} >= 0, <= appetite[f];
minimize cost: sum{f in F} price[f] * servings[f];
s.t. need{n in N}: least[n] <= sum{f in F} content[f, n] * servings[f] <= most[n];
data;
param: F: price appetite := oats .25 3  milk .35 .  lentils .45 2.5  eggs .6 2  bread .3 .  kale .55 .;
param: N: least most := energy 2200 2600  protein 95 .  calcium 1000 .  sodium 0 1500;
param content: energy protein calcium sodium :=
  oats 300 10 40 5
  milk 150 8 290 110
  lentils 230 18 38 4
  eggs 155 13 55 125
  bread 260 9 110 480
  kale 45 3 190 40;
end;
