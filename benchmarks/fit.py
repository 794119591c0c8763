"""One fit beside TMB, from the same cold start to the same optimum and gradient tolerance.

herring's time includes finding the start and checking the final Hessian. TMB's includes taping
but not compiling.
"""

from statistics import geometric_mean

from benchmarks.measure import cpu_s, print_table
from herring.config.model import Model
from herring.models.asm.objective import Objective
from herring.models.asm.start import starting_point
from herring.models.estimator import fit
from herring.models.population.optimiser import TOLERANCE
from tests.asm import tmb
from tests.support import bundled_data


def side_by_side(data, repeats):
    """CPU seconds of herring and of TMB, and herring's fit."""
    r, model = tmb.r(), Model()
    arguments = tmb.arguments(data, model, starting_point(Objective(data, model)))
    ours_s, ours = cpu_s(lambda: fit(data, model), repeats)
    theirs_s, theirs = cpu_s(lambda: r["asm_fit"](r["asm_object"](*arguments), TOLERANCE), repeats)
    assert max(ours.max_gradient, theirs.rx2("max_gradient")[0]) < TOLERANCE
    assert abs(ours.objective - theirs.rx2("objective")[0]) < 1e-6
    return ours_s, theirs_s, ours


if __name__ == "__main__":
    rows, ratios = [], []
    for region, data in bundled_data().items():
        ours_s, theirs_s, ours = side_by_side(data, repeats=7)
        ratios.append(theirs_s / ours_s)
        times = f"{1000 * ours_s:.0f}", f"{1000 * theirs_s:.0f}", f"{ratios[-1]:.1f}"
        rows.append([region, len(ours.parameters), ours.steps, *times])
    rows.append(["Geometric mean", "", "", "", "", f"**{geometric_mean(ratios):.1f}**"])
    print_table(["Region", "Parameters", "Steps", "herring, ms", "TMB, ms", "TMB / herring"], rows)
