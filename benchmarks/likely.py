"""What the fuzzy model gains: its cheapest plan beside the cheapest on likely values, on the same random draws."""

import argparse
from statistics import mean

import lexfront

FAMILIES = {
    "Flows only": {},
    "Depots and products": {"depots": 3, "products": 2},
    "Periods and stock": {"periods": 3},
    "Sites to open": {"sites": True},
    "Fixed charges on routes": {"fixed_charge": True},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--draws", type=int, default=300)
    arguments = parser.parse_args()
    print("| Network | Served, fuzzy plan | Served, likely plan | Mean cost, fuzzy over likely |")
    print("| --- " * 4 + "|")
    for family, keywords in FAMILIES.items():
        pairs = []
        for seed in range(arguments.seeds):
            problem = lexfront.generate(5, 8, objectives=1, geographic=True, seed=seed, **keywords)
            plans = [lexfront.solve(lexfront.load(problem, likely=likely), jobs=1)[0] for likely in (False, True)]
            pairs.append(tuple(lexfront.stress(problem, plans, draws=arguments.draws, jobs=1)))
        served = (f"{mean(pair[side].served for pair in pairs):.1%}" for side in (0, 1))
        ratios = [fuzzy.objectives["cost"].mean / likely.objectives["cost"].mean for fuzzy, likely in pairs]
        print(f"| {family} | {' | '.join(served)} | {min(ratios):.3f} to {max(ratios):.3f} |", flush=True)


if __name__ == "__main__":
    main()
