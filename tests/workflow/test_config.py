"""The config: its checks, and the fits that it asks for."""

import shutil

import pytest

from herring.config.checks import stray_regions
from herring.config.plan import FitKey, slug
from herring.config.reading import check_config, read_config
from herring.errors import InputError
from herring.steps.sources import check_paths
from tests.support import ROOT, bundled_tables


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"peel": [0]}, "unknown key `peel`; did you mean `peels`?"),
        ({"model": {"sample_caps": 3}}, "did you mean `model.sample_cap`?"),
        ({"scenarios": {"mine": {"fransis": True}}}, "did you mean `scenarios.mine.francis`?"),
        ({"peels": "0-9"}, "`peels` must be a list"),
        ({"spawn_weights": [0]}, "`spawn_weights.0`"),
        ({"catch_weights": [float("nan")]}, "`catch_weights` must be numbers"),
        ({"regions": ["HG", "QCI"]}, "names HG twice"),
        ({"scenarios": {"base": {}}}, "that name is taken"),
        (
            {"scenarios": {"mine": {"mortality_at_age": [0.3]}}},
            "`scenarios.mine`: mortality_at_age must be 9",
        ),
        ({"advice": {"cutoffs_t": {"HG": 10, 700: None}}}, "`advice.cutoffs_t.700` is not a name"),
        ({"advice": {"cutoffs_t": {"HG": "10,700"}}}, "`advice.cutoffs_t.HG` must be a number"),
        ({"posterior": {"draws": 5}}, "`posterior.draws`"),
        ({"spawn_weights": list(range(1, 2001)), "catch_weights": list(range(1, 2001))}, "fits"),
    ],
)
def test_faults_are_named(settings, message):
    with pytest.raises(InputError) as caught:
        check_config({"regions": ["HG"]} | settings)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("peels: [0\ntitle: x\n", "row 3: not valid YAML"),
        ("advice: {}\nadvice: {}\n", "row 3: .*`advice` is also set in row 2"),
        ("title: Évaluation\n", "save it as UTF-8"),
        ('results: "C:\\Users\\me"\n', "row 2: .*Windows path"),
    ],
)
def test_yaml_that_would_be_misread(tmp_path, text, message):
    (tmp_path / "config.yaml").write_text(f"regions: [HG]\n{text}", encoding="cp1252")
    with pytest.raises(InputError, match=message):
        read_config([tmp_path / "config.yaml"])


def test_numbers_as_text_and_empty_blocks_give_the_plain_config():
    plain = {"regions": ["7"], "peels": [0, 2], "model": {"spawn_weight": 1000, "francis": True}}
    typed = {"regions": ["7"], "peels": ["0", "2"], "model": {"spawn_weight": "1e3", "francis": "true"}}
    assert check_config(typed | {"diagnostics": None}) == check_config(plain)


def test_a_setting_for_no_region_is_warned_of():
    config = check_config({"regions": ["HG"], "advice": {"cutoffs_t": {"QCI": 1, "SoG": 2, "WVCI": 3}}})
    (warning,) = stray_regions(config)
    assert "names WVCI" in warning.text and "Did you mean WCVI?" in warning.text


def test_data_that_a_run_would_write_over_are_refused(tmp_path):
    folder = shutil.copytree(bundled_tables(), tmp_path / "prepared")
    with pytest.raises(InputError, match="copy it to a folder of your own"):
        check_paths(
            check_config({"regions": ["HG"], "results": str(tmp_path), "data": {"assessment": str(folder)}})
        )


def test_the_full_series_and_the_base_weights_are_always_fitted():
    config = check_config(
        {"regions": ["Haida Gwaii"], "peels": [3], "spawn_weights": [2], "catch_weights": [2]}
    )
    expected = {FitKey("base", "HG", peel, weight, weight) for peel in (0, 3) for weight in (2, 100)}
    assert set(config.fit_keys()) == expected


def test_the_shipped_scenarios_run_at_every_peel():
    config = read_config([ROOT / "config" / "config.yaml"])
    keys = config.fit_keys()
    assert len({config.fit_path(key) for key in keys}) == len(keys) == 1250 + 7 * 50
    assert FitKey("weights_before_2003", "CC", 9, 20, 200) in keys
    assert config.model_of(config.key("CC", 9, "cap_300")).sample_cap == 300


def test_odd_names_get_safe_and_distinct_paths():
    slugs = {slug(name) for name in ("../a b", "../a_b", "a/b", "a b")}
    assert len(slugs) == 4 and all(each.replace("_", "").isalnum() for each in slugs)
