"""Faults in the advice settings and in the optional tables."""

import pandas as pd
import pytest

from herring.config.reading import check_config
from herring.errors import InputError
from herring.steps.advice import advice_inputs

TOWS = "year,tow,cpue_kg_per_m3,prop_age_2\n"
AT_AGE = "region,year,age,proportion,weight_g,fecundity_eggs,proportion_female\n"
PONDS = "region,year,closed_ponds,open_ponds\n"
SERIES = "year,prop_age_2_trawled\n"


def config_with(folder, advice=None, **texts):
    advice = dict(advice or {})
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        section = "minor_stocks" if name in ("ponds", "at_age") else "trawl"
        advice.setdefault(section, {})[name] = str(folder / f"{name}.csv")
    return check_config({"regions": ["SoG"], "data": {"assessment": "own"}, "advice": advice})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"advice": {"recruitment": {"SoGG": "poor"}}}, "not a region; did you mean SoG"),
        ({"advice": {"recruitment": {"Area 27": "poor"}}}, "a minor stock"),
        ({"advice": {"recruitment": {"SoG": "great"}}}, "advice.recruitment.SoG"),
        ({"advice": {"trawl": {"regions": ["Nowhere"]}}}, "Nowhere, which is not a region"),
        ({"advice": {"trawl": {"tows": "absent.csv"}}}, "absent.csv"),
        ({"advice": {"harvest_rate": 20}}, "advice.harvest_rate"),
        ({"advice": {"cutoffs_t": {"SoG": float("nan")}}}, "cutoffs_t.SoG` must be a number"),
        ({"series": SERIES + "2001,19\n"}, "row 2, column prop_age_2_trawled: 19 is not a proportion"),
        ({"series": SERIES + "2001,0\n"}, "no logit"),
        ({"series": SERIES + "2001,0.2\n2001,0.3\n"}, "duplicate of row 2"),
        ({"series": SERIES + "2001/02,0.2\n"}, "row 2, column year"),
        ({"observed": "region,year,prop_recruits\nCC,2001,0.2\n"}, "CC is not in `advice.trawl.regions`"),
        ({"tows": "tow,cpue,prop_age_2\n1,1,0.2\n"}, "needs a year or a date"),
        (
            {"tows": "year,date,tow,cpue,prop_age_2\n2004,2003-08-10,1,1,0.2\n"},
            "not the year of the tow's date",
        ),
        ({"tows": TOWS + "2003,1,1,\n"}, "neither a proportion nor measured fish"),
        ({"tows": TOWS + "2003,1,0,0.2\n"}, "CPUE above zero"),
        ({"tows": TOWS + "2003,1,1,0\n"}, "no logit"),
        (
            {"tows": TOWS + "2003,1,1,\n", "lengths": "year,tow,length_mm\n2003,1,150\n"},
            "no aged fish for 2003",
        ),
        ({"lengths": "year,tow,length_mm\n2003,7,150\n"}, "no tow 7 in 2003"),
        ({"lengths": "year,tow,length_mm\n2003,7,15.5\n"}, "millimetres"),
        ({"age_length_key": "year,length_mm,age\n2003,150,two\n"}, "'two' is not an age"),
        ({"age_length_key": "year,length_mm,age\n2003,150,2\n"}, "needs `advice.trawl.lengths`"),
        ({"ponds": PONDS + "SoG,2003,1,0\n"}, "SoG is not a minor stock; add its ponds"),
        ({"ponds": PONDS + "A27,2003,-1,0\n"}, "not a number of ponds"),
        ({"ponds": "region,year\nA27,2003\n"}, "closed_ponds: this column is missing"),
        ({"at_age": AT_AGE + "A27,2003,2,1,100,200,0.5\n"}, "eggs of one female"),
        ({"at_age": AT_AGE + "A27,2003,2,1,100,20000,50\n"}, "not a proportion"),
        ({"at_age": AT_AGE + "A27,2003,1,1,100,20000,0.5\n"}, "no females of age 2+"),
    ],
)
def test_a_fault_is_named(tmp_path, given, message):
    with pytest.raises(InputError) as raised:
        advice_inputs(config_with(tmp_path, **given))
    assert message in str(raised.value)


def test_faults_in_settings_and_tables_come_together(tmp_path):
    advice = {"recruitment": {"Atlantis": "good", "QCI": "poor"}}  # HG is a region, though not in this run.
    with pytest.raises(InputError) as raised:
        advice_inputs(
            config_with(tmp_path, advice, series=SERIES + "2001,7\n", ponds=PONDS + "A27,2003,x,0\n")
        )
    assert len(raised.value.problems) == 3


def test_own_data_get_nothing_of_the_printed_survey(tmp_path):
    assert all(table.empty for table in advice_inputs(config_with(tmp_path)))


def test_a_header_alone_is_an_empty_table(tmp_path):
    config = config_with(tmp_path, series=SERIES, tows=TOWS, ponds=PONDS, at_age=AT_AGE)
    assert all(table.empty for table in advice_inputs(config))


def test_a_table_as_people_save_it_reads_like_a_clean_one(tmp_path):
    def read(text):
        return advice_inputs(config_with(tmp_path, at_age=text)).at_age.drop(columns="row")

    saved = "\ufeffStock;Season;Age;Proportion;Weight (g);Fecundity;Sex ratio\r\n\r\n"
    saved += "Area 27;2002/03;2+;0,4;90,5;18000;0,5\r\n"
    pd.testing.assert_frame_equal(read(saved), read(AT_AGE + "A27,2003,2,0.4,90.5,18000,0.5\n"))
