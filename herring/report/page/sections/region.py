"""The appendix on one region: its history, the fit to its data, its peels, and its weight grid."""

from herring.report.figures import fit, sensitivity, stock
from herring.report.page.blocks import Blocks, Paragraph
from herring.report.results import Region


def blocks(region: Region) -> Blocks:
    """Yield a region's figures, after a sentence on its fit if that has a caution or failed."""
    if region.fit.severity:
        outcome = (
            "converged" if region.fit.converged else "gave no estimates, so what rests on it is left out"
        )
        yield Paragraph(f"The {region.results.fit_name} {outcome}. Its status is “{region.fit.status}”.")
    for draw in (stock.summary, fit.ages, fit.residuals, sensitivity.fans, sensitivity.heat_maps):
        yield draw(region)
