"""What the figures draw, read back from their axes, and the page of methods."""

import numpy as np
import pytest

from herring.report.figures import biology, fit, sensitivity, stock
from herring.report.page.blocks import Paragraph, Points
from herring.report.page.sections import methods
from herring.steps.report import read_results
from tests.report.runs import changed, drawn

pytestmark = pytest.mark.usefixtures("unrendered")
FAR_T = 9e6


@pytest.fixture(scope="module")
def results(usual):
    return read_results(usual.job)


def spoiled(results, where):
    """With the fits that meet `where` made implausible, and their biomass absurd."""
    tables = {}
    for name in ("fits", "series", "advice_grid", "fit_screening"):
        rows = tables[name] = results[name].copy()
        chosen = rows.assign(peel=rows.get("peel", 0)).query(where).index
        rows.loc[chosen, rows.columns.intersection(["plausible", "in_range"])] = False
        rows.loc[
            chosen, rows.columns.intersection(["current_biomass_t", "spawning_biomass_t", "forecast_t"])
        ] = FAR_T
    return changed(results, **tables)


def said(results):
    blocks = list(methods.blocks(results))
    points = [point for each in blocks if isinstance(each, Points) for point in each.points]
    return " ".join(
        each.text for each in [*(each for each in blocks if isinstance(each, Paragraph)), *points]
    )


@pytest.mark.parametrize("figure", [stock.overview, stock.forecasts])
def test_a_fit_that_is_screened_out_is_no_part_of_a_range(results, figure):
    assert drawn(figure(results)[0], stock.GRID_RANGE)
    # The grid has two pairs, and one fit is no range.
    screened = {
        name: results[name].assign(in_range=results[name].spawn_weight != 20)
        for name in ("fit_screening", "advice_grid")
    }
    assert not drawn(figure(changed(results, **screened))[0], stock.GRID_RANGE)


def test_an_implausible_cell_keeps_its_number_but_not_its_colour(results):
    region = spoiled(results, "spawn_weight == 20").regions[0]
    biomass = sensitivity.heat_maps(region)[0]
    base_kt = region.fit.current_biomass_t / 1000
    assert [each.get_text() for each in biomass.texts] == ["(9,000)", f"{base_kt:.1f}"]
    assert biomass.collections[0].get_clim() == pytest.approx((0, base_kt))
    assert list(biomass.collections[0].get_array().mask.ravel()) == [True, False]


def test_a_rho_with_an_implausible_peel_is_marked(results):
    rows = results["retrospective"]
    rows = rows.assign(implausible_fits=(rows.spawn_weight == 100).astype(int))
    rho = sensitivity.heat_maps(changed(results, retrospective=rows).regions[0])[3]
    assert [each.get_text().startswith("(") for each in rho.texts] == [False, True]


def test_an_implausible_peel_is_marked_and_does_not_set_the_scale(results):
    region = spoiled(results, "peel == 5").regions[0]
    spawners = sensitivity.fans(region)[0]
    (marked,) = drawn(spawners, "A peel, implausible")
    assert marked.get_xdata()[-1] == 1998 and spawners.get_ylim()[1] < 100
    assert [line.get_xdata()[-1] for line in drawn(spawners, "A peel")] == [2002]


def test_each_forecast_is_drawn_over_its_own_cutoff(results):
    axes, risks = stock.forecasts(results)[0], results["advice_risks"].set_index("region").loc[["HG", "SoG"]]
    for label, column in (("Advice", "forecast_t"), ("Adjusted for rho", "rho_adjusted_forecast_t")):
        shown = [line.get_xdata()[0] for line in drawn(axes, label)]
        assert shown == pytest.approx(list(risks[column] / [10_700, 21_200]))


def test_the_index_is_drawn_over_the_q_of_its_era(results):
    region, axes = results.regions[0], stock.overview(results)[0]
    index_kt = region["index"].set_index("year").spawn_index_t / 1000
    for label, q in (("Surface index ÷ its q", region.fit.q), ("Dive index ÷ its q", 1)):
        years, shown = drawn(axes, label)[0].get_data()
        assert list(shown) == pytest.approx(list(index_kt.reindex(years) / q), nan_ok=True)


def test_the_discs_are_the_samples_and_the_rings_the_fit(results):
    region = results.regions[0]
    seine = fit.ages(region)[2]
    discs, rings = seine.collections
    last = discs.get_offsets()[:, 0] == 2003
    # Appendix 1 has 69.92% at 2+ in HG's sample of 2003.
    assert discs.get_sizes()[last][1] / fit.WHOLE_SAMPLE_AREA == pytest.approx(0.6992, abs=1e-3)
    fitted = region["age_residuals"].query("fishery == 'seine' and year == 2003").predicted_share
    assert rings.get_sizes()[last] / fit.WHOLE_SAMPLE_AREA == pytest.approx(fitted.to_numpy())


def test_availability_is_drawn_by_year(results):
    region = results.regions[0]
    years, shares = drawn(fit.residuals(region)[3], "2+")[0].get_data()
    assert list(years) == list(range(1951, 2004))
    assert np.array_equal(shares, region["at_age"].query("age == 2").availability)


def test_seine_catch_names_spawn_on_kelp_only_for_the_printed_data(results, hostile):
    assert drawn(stock.summary(results.regions[0])[2], "Seine and spawn on kelp")
    assert drawn(stock.summary(read_results(hostile.job).regions[0])[2], "Seine")


def test_a_stock_with_no_fishery_says_so(results):
    catch = stock.summary(changed(results, catch=results["catch"].iloc[:0]).regions[0])[2]
    assert [each.get_text() for each in catch.texts] == ["No catch in any year"]


def test_a_weight_is_given_as_an_sd(results):
    # 1 / √200 = 0.0707, exp(1.96 × 0.0707) = 1.149, and 1 / √40 = 0.158.
    for words in ("weight of 100 is an sd of 0.071", "a factor of 1.15", "are sds of 0.16 to 0.071"):
        assert words in said(results)


def test_facts_of_the_printed_data_come_only_with_them(results, hostile):
    assert "all of HG's 910 t" in said(results) and "SoG 19" in said(results) and "PRD" not in said(results)
    own = said(read_results(hostile.job))
    assert "scan" not in own and "910" not in own and "counted as seine" not in own


def test_the_tables_decide_whose_m_is_unusable(results):
    # Tanasichuk (1999) rejected the northern stocks and kept the southern ones.
    assert "Those of HG are unusable" in said(results) and "Those of SoG pass" in said(results)
    assert [axes.get_title("left").endswith("unusable") for axes in biology.mortality(results)] == [
        True,
        False,
    ]
    shrinking = changed(results, apparent_survival=results["apparent_survival"].assign(apparent_survival=0.6))
    assert "unusable" not in said(shrinking)
