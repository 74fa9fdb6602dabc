"""The peer: the transport model expanded by hand for linopy. Run it in the data's folder.

usage: by_hand.py FILE.mps | FILE.lp | solve
"""

import sys

import linopy
import pandas as pd

YAGER_WEIGHT = {"low": 0.25, "mode": 0.5, "high": 0.25}


def build() -> linopy.Model:
    cost = pd.read_csv("cost.csv", index_col=["plant", "market"]).to_xarray()
    supply = pd.read_csv("supply.csv", index_col="plant").to_xarray().reindex(plant=cost.plant)
    demand = pd.read_csv("demand.csv", index_col="market").to_xarray().reindex(market=cost.market)
    model = linopy.Model()
    ship = {point: model.add_variables(lower=0, coords=cost[point].coords, name=point) for point in YAGER_WEIGHT}
    for point, amount in ship.items():
        model.add_constraints(amount.sum("market") <= supply[point])
        model.add_constraints(amount.sum("plant") >= demand[point])
    model.add_constraints(ship["low"] <= ship["mode"])
    model.add_constraints(ship["mode"] <= ship["high"])
    model.add_objective(sum((weight * cost[point] * ship[point]).sum() for point, weight in YAGER_WEIGHT.items()))
    return model


if __name__ == "__main__":
    built = build()
    if sys.argv[1] == "solve":
        built.solve("highs", io_api="direct", output_flag=False)
        print(built.objective.value)
    else:
        built.to_file(sys.argv[1], progress=False)
