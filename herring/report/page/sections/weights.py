"""The section on which penalty weights and scenarios to believe, and the weights that are estimated."""

from collections.abc import Iterator

import pandas as pd

from herring.config.plan import BASE, called
from herring.diagnostics.tables import ALL_REGIONS, HIGHEST_RHO
from herring.diagnostics.verdicts.tables import BELIEF_RULE
from herring.models.tables import VARIANCE_NAMES, WEIGHTS
from herring.report import text
from herring.report.names import scenario_in_words
from herring.report.page.blocks import (
    Blocks,
    Cell,
    Header,
    Heading,
    PageTable,
    Paragraph,
    Point,
    Points,
    estimate,
)
from herring.report.results import RunResults

PAIR = list(WEIGHTS)
SOUND = (
    "A fit is sound, and enters a range of results, unless M is implausibly low in it or in most of its "
    "peels, or it forecasts over twice as badly as the last survey."
)
LEFT_OUT = "From a fit that is not sound, and so in no range."


def blocks(results: RunResults) -> Blocks:
    """Yield the conclusion on what to believe, and the tables behind it."""
    pairs, scenarios = results["weight_summary"], results["scenario_summary"]
    if results.balanced:
        yield Paragraph(
            "The ASM sets no advice here. It is run as a sensitivity, as the base model, over a grid of the "
            "weights that it gives to the spawn index and to the catch."
        )
    if len(results.config.peels) < 2:
        yield Paragraph("No peels were run, so neither retrospective bias nor hindcast error is measured.")
    elif pairs.worst_rho.isna().all() and scenarios.worst_rho.isna().all():
        yield Paragraph("No fit has a rho, which needs a converged fit to all years and a converged peel.")
    else:
        yield Points([Point("Conclusion.", " ".join(_conclusion(results)))])
        yield Paragraph(" ".join([*_credible_pairs(results), *_sound_pairs(results)]))
        yield Paragraph(
            "A peel is a fit with the last years removed. Mohn's rho is the share by which peels overstated "
            "their last year's spawning biomass, and the hindcast error is the mean |ln predicted − ln "
            f"observed| of each peel's next spawn index. {BELIEF_RULE} An M under "
            f"{results.config.diagnostics.lowest_plausible_m:g} a year is taken to be implausible. {SOUND}"
        )
    if len(pairs) > 1:
        yield _pairs_table(results, pairs)
    yield Heading("The scenarios, judged alike")
    if len(scenarios) > 1 and scenarios.worst_rho.notna().any():
        pooled = results["forecast_skill"][results["forecast_skill"].region == ALL_REGIONS]
        scenarios = scenarios.merge(pooled[["scenario", "inside_95"]], how="left")
        yield Paragraph(" ".join(_skill(scenarios.dropna(subset=["worst_rho", "hindcast_error"]))))
        yield _scenarios_table(results, scenarios.sort_values("hindcast_rank", kind="stable"))
    yield Heading("The weights that the balanced model estimates")
    for scenario in results.config.balanced[:1]:
        yield from _estimated(results, results["variances"][results["variances"].scenario == scenario])


def _model(scenario: str) -> str:
    return "the base model" if scenario == BASE else called(scenario)


def _pair(row: pd.Series) -> str:
    return f"{row.spawn_weight:g}/{row.catch_weight:g}"


def _ranked(summary: pd.DataFrame) -> pd.DataFrame:
    return summary.dropna(subset="rank").sort_values("rank")


def _conclusion(results: RunResults) -> Iterator[str]:
    """Name the best credible pair of weights or scenario. None wins unless it beats the surveys alone."""
    pair, scenarios = _ranked(results["weight_summary"]).head(1), _ranked(results["scenario_summary"])
    choices = {f"the base model at {_pair(row)}": row for _, row in pair.iterrows()}
    choices |= {called(row.scenario): row for _, row in scenarios[scenarios.scenario != BASE].iterrows()}
    if not choices:
        yield "No pair of weights or scenario that was run is credible."
        return
    names = sorted(choices, key=lambda name: choices[name].hindcast_error)
    best = choices[names[0]]
    baselines = {
        "repeating the last survey": best.last_survey_error,
        "a weighted mean of the last three surveys": best.smoothed_survey_error,
    }
    better = [name for name, error in baselines.items() if error <= best.hindcast_error]
    if better:
        yield f"No credible choice predicts better than {' or '.join(better)}, so none is singled out."
    elif len(names) == 1:
        yield f"The best that is credible is {names[0]}."
    else:
        yield f"Of the credible choices, {names[0]} predicts best, and has the best claim to be believed."
    errors = text.listed(f"{text.fixed(choices[name].hindcast_error, 3)} for {name}" for name in names)
    against = text.listed(f"{text.fixed(error, 3)} for {name}" for name, error in baselines.items())
    yield (
        f"The hindcast error is {errors}, against {against}. That rests on "
        f"{text.count_of(int(best.indices_used), 'prediction')}, so small differences mean little."
    )


def standing(results: RunResults) -> Iterator[str]:
    """Say, for the first page, how sound the advising fit is, and which fisheries credible weights close."""
    advising = results["scenario_summary"].query("sets_advice").iloc[0]
    if pd.isna(advising.worst_rho):
        yield "Retrospective bias was not measured, so this page cannot warn of it."
        return
    test = "test of credibility"
    worst = f"with a retrospective bias (rho) of at most {text.fixed(abs(advising.worst_rho))}"
    verdict = (
        f"passes our {test}, {worst}" if advising.credible else f"fails our {test}, as {_faults(advising)}"
    )
    yield f"It {verdict}."
    risks = results["advice_risks"]
    closed = risks.region[(risks.harvest_t > 0) & (risks.credible_highest_t == 0)]
    if len(closed) and not results.balanced:
        yield f"Every pair of weights that passes closes {text.listed(closed)}."


def _faults(row: pd.Series) -> str:
    large = f"its retrospective bias (rho) is {text.fixed(row.worst_rho)} in {row.worst_rho_region}"
    faults = {
        large if abs(row.worst_rho) > HIGHEST_RHO else "a region has no rho": not row.passes_rho,
        f"its fit is doubtful in {text.count_of(row.cautions, 'region')}": row.cautions,
        f"M is implausible in {row.implausible_fits} of its fits and peels": row.implausible_fits,
        f"{row.unconverged_fits} of its fits and peels did not converge": row.unconverged_fits,
    }
    return text.listed(fault for fault, found in faults.items() if found)


def _credible_pairs(results: RunResults) -> Iterator[str]:
    pairs = results["weight_summary"]
    credible = _ranked(pairs)
    if len(pairs) == 1:
        yield "No other pair of weights was run."
    elif credible.empty:
        yield f"Of {len(pairs)} pairs of spawn/catch weights, none is credible."
        if passing := [_pair(row) for _, row in pairs[pairs.passes_rho.fillna(False)].iterrows()]:
            yield f"Rho passes at {text.listed(passing)}, but some fits there are unsound."
    else:
        named = text.listed(_pair(row) for _, row in credible.iterrows())
        verb = "is" if len(credible) == 1 else "are"
        yield f"Of {len(pairs)} pairs of spawn/catch weights, {named} {verb} credible."
        harvests = [
            f"{row.region} is closed"
            if row.credible_highest_t == 0
            else f"{row.region} has {text.span(row.credible_lowest_t, row.credible_highest_t)} t"
            for row in results["advice_risks"].query("credible_fits > 0").itertuples()
        ]
        if harvests:
            yield f"At those weights {text.listed(harvests)}."


def _sound_pairs(results: RunResults) -> Iterator[str]:
    """Give the grid's range of harvests, and name any fishery that only biased fits would open."""
    risks = results["advice_risks"].query("grid_fits > 1").itertuples()
    if spans := [f"{text.span(row.grid_lowest_t, row.grid_highest_t)} t in {row.region}" for row in risks]:
        yield (
            f"All the sound fits of the grid, credible or not, give {text.listed(spans)}. That shows how "
            "much the "
            "weights matter, but is no range of safe harvests."
        )
    grid = results["advice_grid"].query("in_range").dropna(subset="harvest_t")
    grid = grid.merge(results["retrospective"][["scenario", "region", *PAIR, "mohn_rho"]])
    for region, rows in grid.groupby("region", sort=False):
        opens = rows.harvest_t > 0
        least = rows.mohn_rho[opens].min(skipna=False)
        if not opens.all() and least > HIGHEST_RHO:
            yield f"Every sound pair that opens {region} has a rho of {text.fixed(least)} or more there."


def _skill(rows: pd.DataFrame) -> Iterator[str]:
    for baseline, errors in (
        ("Repeating the last survey", rows.last_survey_error),
        ("A weighted mean of the last three surveys", rows.smoothed_survey_error),
    ):
        if len(beaten := rows.scenario[rows.hindcast_error >= errors]):
            named = "every scenario" if len(beaten) == len(rows) > 1 else text.listed(map(_model, beaten))
            yield f"{baseline} predicts at least as well as {named}."
    covered = rows.dropna(subset="inside_95")
    shown = covered[covered.sets_advice | covered.credible.fillna(False)]
    if held := [f"{text.percent(row.inside_95)} for {_model(row.scenario)}" for row in shown.itertuples()]:
        yield f"The share of surveys that fell inside the predicted 95% interval is {text.listed(held)}."
    for row in rows.loc[rows.worst_rho.abs().nsmallest(1).index].query("hindcast_rank > 1").itertuples():
        yield (
            f"The smallest worst rho is that of {_model(row.scenario)}, but it is number "
            f"{row.hindcast_rank:.0f} of {len(rows)} by hindcast error."
        )


def _rho(value: float, where: object = None, plausible: bool = True) -> Cell:
    shown = text.fixed(value) + ("" if pd.isna(where) else f" {where}")
    return estimate(shown, plausible, "beyond" if abs(value) > HIGHEST_RHO else "short")


def _measures(rows: pd.DataFrame) -> dict[Header, list]:
    faults = {"Caution": rows.cautions, "Low M": rows.implausible_fits, "Failed": rows.unconverged_fits}
    return {
        **{("Fits", title): list(own.map(text.whole)) for title, own in faults.items() if own.any()},
        "Index residual": list(rows.index_residual.map(text.fixed)),
        "Hindcast error": [text.fixed(each, 3) for each in rows.hindcast_error],
        "Rank": list(rows["rank"].map(text.whole)),
    }


def _pairs_table(results: RunResults, pairs: pd.DataFrame) -> PageTable:
    pairs = pairs.sort_values(PAIR)
    columns: dict[Header, list] = {
        "Spawn/catch": [Cell(_pair(row), "chosen" if row.is_base else "") for _, row in pairs.iterrows()],
        "Worst rho": list(map(_rho, pairs.worst_rho, pairs.worst_rho_region)),
        **_measures(pairs),
    }
    for region in results.regions:
        own = pairs[PAIR].merge(region["advice_grid"], how="left")
        columns["Harvest (t)", region.code] = list(
            map(estimate, own.harvest_t.map(text.tonnes), own.in_range.fillna(False))
        )
    return PageTable(
        "The base model at each pair of weights",
        columns,
        f"Its own weights are in bold, and a rho beyond ±{HIGHEST_RHO} is shaded. Only credible rows have a "
        "rank. Cautions are counted among fits to all years, and low M and failures among peels too. The "
        "index residual is the root mean square of ln(observed / fitted).",
        dagger=LEFT_OUT,
    )


def _scenarios_table(results: RunResults, rows: pd.DataFrame) -> PageTable:
    columns: dict[Header, list] = {
        "Scenario": [
            Cell(
                f"{row.scenario}\n{scenario_in_words(results.config, row.scenario)}",
                "chosen" if row.sets_advice else "",
            )
            for row in rows.itertuples()
        ]
    }
    for region in results.regions:
        own = region.at_own_weights("retrospective").set_index("scenario").reindex(rows.scenario)
        columns["Mohn's rho", region.code] = [
            _rho(row.mohn_rho, plausible=not row.implausible_fits) for row in own.itertuples()
        ]
    columns |= {"Surveys inside the 95% interval": list(rows.inside_95.map(text.percent))} | _measures(rows)
    own_index = (
        " A scenario with a spawn index of its own is scored on that index." if results.config.spawns else ""
    )
    return PageTable(
        "The scenarios in order of hindcast error", columns, f"The one in bold sets the advice.{own_index}"
    )


def _estimated(results: RunResults, estimates: pd.DataFrame) -> Blocks:
    if estimates.empty:
        yield Paragraph("The balanced model gave no estimates.")
        return
    surveys = estimates[estimates.name.isin(["surface_sd", "dive_sd"])].penalty_weight
    ages = estimates.dropna(subset="fish_aged")
    found = (
        "The balanced model estimates how far to trust each kind of data, and lets M drift. It puts a weight "
        f"of {text.extent(surveys, text.weight)} on the spawn index, where the base model puts "
        f"{results.config.model.spawn_weight:g}, and counts a typical age sample of "
        f"{text.whole(ages.fish_aged.median())} fish as {text.whole(ages.effective_fish.median())}."
    )
    if _ranked(results["weight_summary"]).spawn_weight.min() > surveys.max():
        found += (
            " The credible spawn weights are higher than any that it estimates. So they do not show that the "
            "surveys are so precise, and are better read as offsetting the weight given to age samples."
        )
    yield Paragraph(found)
    rows: dict[str, dict[Header, str | Cell]] = {}
    for row in estimates.itertuples():
        cells = rows.setdefault(row.name, {"Estimate": Cell(VARIANCE_NAMES[row.name], "short")})
        cells[row.region] = (
            f"{text.whole(row.estimate)}\n{text.whole(row.effective_fish)} of {text.whole(row.fish_aged)}"
            if pd.isna(row.penalty_weight)
            else f"{text.fixed(row.estimate)} ({text.weight(row.penalty_weight)})"
        )
    yield PageTable.of_rows(
        "The estimated variances, and what they amount to",
        [rows[name] for name in VARIANCE_NAMES if name in rows],
        "After each sd is the penalty weight that it equals. Under each cap is how many of the median "
        "sample's fish count as independent.",
    )
