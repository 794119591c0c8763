"""How far a fit can be trusted: retrospectives, residuals, jitter, profiles and the posterior."""
