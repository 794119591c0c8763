"""The states of the diagnostics: how sampling ended, which checks there are, and how each came out."""

from herring.states import Kind, Severity


class Sampling(Kind):
    """The ways in which the sampling of a posterior can end, as the `sampler` table records them."""

    MIXED = "mixed", Severity.FINE, "mixed"
    NOT_MIXED = (
        "not_mixed",
        Severity.WARNING,
        "not mixed: the limits and risks are rough; raise `posterior.most_draws`",
    )
    OUT_OF_BUDGET = (
        "out_of_budget",
        Severity.WARNING,
        "not mixed when the budget ran out: the limits and risks are rough; raise "
        "`posterior.most_evaluations`",
    )
    BUDGET_TOO_SMALL = (
        "budget_too_small",
        Severity.WARNING,
        "not sampled: the budget ran out before each chain had {draws} draws; raise "
        "`posterior.most_evaluations`",
    )
    NORMAL = "normal", Severity.NOTE, "drawn from the normal approximation"
    SWITCHED_OFF = "switched_off", Severity.NOTE, "not sampled: `posterior.draws` is 0"
    NOT_OFFERED = "not_offered", Severity.NOTE, "not sampled: the model gives no distribution"
    NO_OPTIMUM = "no_optimum", Severity.WARNING, "not sampled: the fit's status is “{status}”"
    FAILED = "failed", Severity.WARNING, "not sampled: the sampler failed ({error})"


UNMIXED = (Sampling.NOT_MIXED, Sampling.OUT_OF_BUDGET)


class Verdict(Kind):
    """The outcome of one check. A `look` asks for the reader's judgement, and stops nothing."""

    PASS = "pass"
    LOOK = "look", Severity.WARNING
    NOT_AVAILABLE = "not available", Severity.NOTE


class Diagnostic(Kind):
    """The checks in the `diagnostics` table. Each has the severity that a failure of it would have."""

    GRADIENT = "gradient", Severity.GRAVE, "largest gradient"
    POSITIVE_DEFINITE = "positive_definite", Severity.WARNING, "Hessian is positive definite (1 is yes)"
    LIMITS_HIT = "limits_hit", Severity.WARNING, "estimates at a limit"
    RUNS = "runs", Severity.WARNING, "runs test, {series} (p)"
    SCATTER = "scatter", Severity.WARNING, "scatter over that assumed, {series}"
    AGE_SCATTER = "age_scatter", Severity.WARNING, "scatter over that assumed, ages"
    JITTER_SHARE = "jitter_share", Severity.WARNING, "share of starts that reach the best optimum"
    JITTER_GAIN = "jitter_gain", Severity.WARNING, "best start's gain on the base fit"
    BIAS_M = "bias_m", Severity.WARNING, "median bias, M"
    BIAS_Q = "bias_q", Severity.WARNING, "median bias, q"
    BIAS_BIOMASS = "bias_biomass", Severity.WARNING, "median bias, current biomass"
    RHO = "mohn_rho", Severity.WARNING, "Mohn's rho, spawning biomass"
    RHO_RECRUITS = "mohn_rho_recruits", Severity.WARNING, "Mohn's rho, recruits"
    RHO_FORECAST = "mohn_rho_forecast", Severity.WARNING, "Mohn's rho, forecast"
    MASE = "mase", Severity.WARNING, "hindcast skill on the index (MASE)"
    R_HAT = "r_hat", Severity.WARNING, "largest R-hat"
    ESS = "ess", Severity.WARNING, "smallest effective sample size"
    DIVERGENCES = "divergences", Severity.WARNING, "divergences"
