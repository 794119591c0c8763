"""This package checks the index against R, using our R reference or DFO's own script or package."""
