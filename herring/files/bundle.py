"""Find the workflow, the example data and the R references, in a checkout or an installation."""

from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def bundled(name: str) -> Path:
    """Return the path of one of the project's top-level files or folders, such as `workflow`."""
    installed = PACKAGE / "bundle"
    return (installed if installed.is_dir() else PACKAGE.parent) / name
