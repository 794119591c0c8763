"""The code that each step is found to depend on."""

import subprocess
import sys

import pytest

from herring.config.reading import check_config
from herring.engine import code, driver

SETTINGS = {"regions": ["HG"], "scenarios": {"other": {"max_steps": 7}}}
LOADED = """
import sys, importlib
importlib.import_module("herring.steps." + sys.argv[1])
from herring.config.model import Model
from herring.models.estimator import estimator_of
estimator_of(Model())
print(*(module.__file__ for name, module in sys.modules.items() if name.startswith("herring")), sep="\\n")
"""


@pytest.mark.parametrize("step", ["fit", "report"])
def test_all_that_python_loads_is_found(step):
    loaded = subprocess.check_output([sys.executable, "-c", LOADED, step], text=True).splitlines()
    assert set(loaded) <= {str(code.PACKAGE / name) for name in code.code_of(f"herring.steps.{step}").files}


def test_what_the_steps_depend_on():
    found = driver.code_by_step(check_config(SETTINGS), ["report", "spawn_index", "posterior"])
    packages = {name.split("/")[0] for name in found["fit/base"].files}
    assert "models" in packages and not packages & {"report", "advice", "biology", "diagnostics", "spawn"}
    assert "report/page/templates/report.css" in found["report"].files
    assert "spawn/intervals/bootstrap.py" in found["spawn_index"].files  # Imported inside a function.
    assert not any(name.startswith("report") for name in found["posterior"].files)


def test_editing_one_model_changes_the_hash_of_its_fits_alone(tmp_path, monkeypatch):
    models = {name: f"herring.models.{name}.estimator.Model" for name in ("one", "two")}
    sources = {
        "steps/fit.py": "import herring.models.estimator\nif TYPE_CHECKING:\n    import herring.typed\n",
        "models/estimator.py": 'ESTIMATORS = ["{one}", "{two}"]'.format(**models),
        "models/one/estimator.py": "def fit():\n    from . import equations\n",
        "models/one/equations.py": "M = 0.3\n",
        "models/two/estimator.py": "",
        "typed.py": "",
    }
    for name, text in sources.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(code, "PACKAGE", tmp_path)
    monkeypatch.setattr(code, "SOURCES", code.read_sources())
    monkeypatch.setattr(driver, "ESTIMATORS", models)
    monkeypatch.setattr(
        driver, "estimator_name", lambda model: models["two" if model.max_steps == 7 else "one"]
    )
    found = driver.code_by_step(check_config(SETTINGS), ["fit"])

    def changed_by(name, text):
        (tmp_path / name).write_bytes(text)
        now = code.read_sources()
        (tmp_path / name).write_text(sources[name])
        return [key[4:] for key, each in found.items() if code.hash_code(each.files, now) != each.sha256]

    assert changed_by("models/one/equations.py", b"M = 0.4\n") == ["base"]
    assert changed_by("models/two/estimator.py", b"M = 0.4\n") == ["other"]
    assert changed_by("steps/fit.py", b"") == ["base", "other"]
    assert changed_by("typed.py", b"M = 0.4\n") == changed_by("models/one/equations.py", b"M = 0.3\r\n") == []
