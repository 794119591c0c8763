"""One fit beside TMB, from the same cold start to the same optimum and gradient tolerance.

herring's time includes finding the start and checking the final Hessian. TMB's includes taping
but not compiling.
"""

from statistics import geometric_mean

from benchmarks.measure import cpu_s, in_turn, print_table, with_range
from herring.config.model import Model
from herring.models.asm.objective import Objective
from herring.models.asm.start import starting_point
from herring.models.estimator import fit
from herring.models.population.optimiser import TOLERANCE
from tests.asm import tmb
from tests.support import bundled_data

ROUNDS = 7


def side_by_side(data, rounds, repeats=3):
    """Return a pair of CPU seconds, herring's and TMB's, for each round, and then herring's fit."""
    r, model = tmb.r(), Model()
    arguments = tmb.arguments(data, model, starting_point(Objective(data, model)))
    ours = fit(data, model)

    def theirs():
        seconds, found = cpu_s(lambda: r["asm_fit"](r["asm_object"](*arguments), TOLERANCE))
        assert max(ours.max_gradient, found.rx2("max_gradient")[0]) < TOLERANCE
        assert abs(ours.objective - found.rx2("objective")[0]) < 1e-6
        return seconds

    return in_turn(lambda: cpu_s(lambda: fit(data, model), repeats)[0], theirs, rounds), ours


if __name__ == "__main__":
    rows, ratios = [], []
    for region, data in bundled_data().items():
        pairs, ours = side_by_side(data, ROUNDS)
        ratios.append(sorted(theirs_s / ours_s for ours_s, theirs_s in pairs))
        times = (with_range((1000 * seconds for seconds in side), ".0f") for side in zip(*pairs, strict=True))
        rows.append([region, len(ours.parameters), ours.steps, *times, with_range(ratios[-1], ".1f")])
    overall = with_range(map(geometric_mean, zip(*ratios, strict=True)), ".1f")
    rows.append(["Geometric mean", "", "", "", "", f"**{overall}**"])
    print(f"The median of {ROUNDS} rounds, with the lowest and highest.\n")
    print_table(["Region", "Parameters", "Steps", "herring, ms", "TMB, ms", "TMB / herring"], rows)
