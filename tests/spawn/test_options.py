"""A worked case, computed here from the printed equations, under each option; and what is refused."""

import numpy as np
import pytest

from herring.errors import InputError
from tests.spawn.surveys import REFUSED, WORKED, recorded_survey, spawn_index, worked

SURFACE_T = (14.698 + 212.218 * 2 * 0.5) * 1000 * 50 / 1e5


def kelp_t(eggs_per_plant):
    return eggs_per_plant * 3 / (2 * 40) * 500 * 20 / 1e5


def plant(layers, height_m, stalks):
    return 73 * layers**0.673 * height_m**0.932 * stalks**0.703


def understory_t(algae=600.567 * 2**0.6355 * 0.5**1.413 * 0.9715 * 1.0512):
    return (20 * (170 + algae) / 2 + 40 * 170) / 60 * 500 * 30 / 1e5


def totals(survey=None, **options):
    return spawn_index(survey or worked(), **options).by_year.iloc[0]


def test_the_worked_case():
    parts = [SURFACE_T, kelp_t(plant(2, 6, 6)), understory_t()]
    assert list(totals()[["surface_t", "macrocystis_t", "understory_t"]]) == pytest.approx(parts, rel=1e-13)
    assert totals().total_t == pytest.approx(sum(parts), rel=1e-13)


def test_the_understory_equation_of_2004():
    algae = 1033.6694 * 2**0.7137 * 0.5**1.5076 * 0.9948 * 0.5020
    assert totals(understory_equation=2004).understory_t == pytest.approx(understory_t(algae))


def test_macrocystis_by_transect():
    eggs = (plant(1, 4, 4) + plant(3, 8, 7)) / 2
    assert totals(macrocystis_by_transect=True).macrocystis_t == pytest.approx(kelp_t(eggs))


@pytest.mark.parametrize(("size", "coefficient"), [(0.25, 1), (0.5, 1.0512), (0, 1.0512), (1, 0.4271)])
def test_other_quadrat_sizes(size, coefficient):
    survey = worked(tSSVegTrans=WORKED["tSSVegTrans"].replace("20,0.5", f"20,{size}"))
    algae = 600.567 * 2**0.6355 * 0.5**1.413 * 0.9715 * coefficient
    assert totals(survey, all_quadrat_sizes=True).understory_t == pytest.approx(understory_t(algae))


def test_the_packages_width_factors():
    def factor(region, year):
        if region in ("HG", "A2W"):
            return 1.15 if 2009 <= year <= 2014 else 1
        if region == "PRD" and year in (2013, 2014):
            return 1.15
        return 1.075 if 2003 <= year <= (2012 if region in ("A27", "PRD") else 2013) else 1

    plain, wider = (spawn_index(recorded_survey(), width_factors=f).by_year for f in ("none", "package"))
    factors = list(map(factor, plain["region"], plain["year"]))
    np.testing.assert_allclose(wider["understory_t"], plain["understory_t"] * factors, rtol=1e-12)
    np.testing.assert_array_equal(wider["macrocystis_t"], plain["macrocystis_t"])


@pytest.mark.parametrize(("region", "factor"), [("QCI", 2), ("SoG", 1)])
def test_width_factors_of_ones_own(region, factor):
    own = [{"first_year": 2005, "last_year": 2005, "factor": 2, "regions": [region]}]
    assert totals(width_factors=own).understory_t == pytest.approx(factor * understory_t())


def test_a_changed_parameter():
    assert totals(parameters={"proportion_female": 0.4}).surface_t == pytest.approx(SURFACE_T * 1.25)


def test_any_region_and_year():
    survey = worked(year=2041, Sections="SAR,Section\n12,21", RegionStd="REGION,WIDMED\n12,30")
    assert list(totals(survey)[["region", "year"]]) == ["SAR12", 2041]
    assert totals(survey, region_codes={"Sitka": 12}).region == "Sitka"


def test_years_with_no_spawns_give_empty_tables_and_a_note():
    index = spawn_index(worked(), years=(1990, 1991))
    assert [len(t) for t in (index.by_spawn, index.by_year, index.audit, index.intervals())] == [0] * 4
    assert index.sensitivity().empty
    assert "leave out 2 spawns after 1991, up to 2005" in index.summary()


@pytest.mark.parametrize("case", REFUSED)
def test_refuses_what_the_original_refuses(case):
    changes, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        spawn_index(worked(**changes))


def test_refusals_come_together():
    with pytest.raises(InputError, match="3 problems"):
        spawn_index(worked(tSSSurface="\n1,,", tSSVegTrans="\n3,10,2", RegionStd="\n1,35"))


SPAN = {"first_year": 2000, "last_year": 2005, "factor": 1.1}


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"years": (2010, 2000)}, "first year, 2010, is after"),
        ({"years": (1, 9999)}, "over the limit"),
        ({"years": range(1951, 2019)}, "the first and the last"),
        ({"method": "fixed"}, "script or corrected or package, not 'fixed'"),
        ({"regions": ["Atlantis"]}, "unknown region Atlantis; the regions are HG"),
        ({"parameters": {"surface_slop": 1}}, "did you mean surface_slope"),
        ({"parameters": {"surface_slope": float("nan")}}, "above 0"),
        ({"parameters": {"proportion_female": 50}}, "is a proportion"),
        ({"width_factors": "yes"}, "none or script or package"),
        ({"width_factors": [SPAN, SPAN]}, "overlaps"),
        ({"width_factors": [SPAN | {"regions": ["HGG"]}]}, "names HGG"),
        ({"width_factors": [{"factor": 2}]}, "has first_year"),
    ],
)
def test_bad_choices(choice, message):
    with pytest.raises(InputError, match=message):
        spawn_index(worked(), **choice)
