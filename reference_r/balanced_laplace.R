# The balanced model's sds by TMB's Laplace approximation, with the caps held. Source balanced.R first.

YEARLY <- c("log_age_1", "log_first_year", "inflection", "level", "log_m")

# The 2s of Schall's update are this prior on the log sds that `object` estimates, with a `weight` of 2.
with_prior <- function(object, weight) {
  is_sd <- names(object$par) == "log_sd"
  start <- START_SD[!is.na(object$env$map$log_sd)]
  ratio <- function(par) (start / exp(par[is_sd]))^2
  list(
    fn = function(par) as.vector(object$fn(par)) + weight * sum(par[is_sd] + ratio(par) / 2),
    gr = function(par) as.vector(object$gr(par)) + replace(0 * par, is_sd, weight * (1 - ratio(par)))
  )
}

# Minimises in coordinates where `curvature` is the identity, which spares nlminb many costly evaluations.
laplace_optimum <- function(object, weight, from, curvature) {
  target <- with_prior(object, weight)
  root <- chol(curvature)
  at <- function(z) from + backsolve(root, z)
  fit <- nlminb(
    0 * from, function(z) target$fn(at(z)), function(z) backsolve(root, target$gr(at(z)), transpose = TRUE),
    control = list(rel.tol = 1e-6)
  )
  stopifnot(fit$convergence == 0)
  par <- at(fit$par)
  object$fn(par)
  list(object = object, par = par, report = object$report(object$env$last.par))
}

# Restricted maximum likelihood, from the data alone. Integrating out every other parameter leaves nlminb only the
# sds, which makes this TMB's fastest form. A first fit with the sds held spares the inner optimiser its worst steps.
balanced_laplace <- function(data, model, caps) {
  held <- balanced_object(data, model, caps)
  rough <- suppressWarnings(nlminb(held$par, held$fn, held$gr, control = list(iter.max = 1000, eval.max = 2000)))
  random <- c(YEARLY, "log_f", "shared", "mean_inflection")
  object <- balanced_object(data, model, caps, held$env$parList(rough$par), random)
  # A log sd that rests on n residuals has a curvature of 2 n. The two random walks rest on few.
  residuals <- length(data$years) * c(0.4, 0.4, 0.8, 0.05, 0.1, 0.6)[!is.na(object$env$map$log_sd)]
  laplace_optimum(object, 2, object$par, diag(2 * residuals))
}

# The way from herring's `variances` to plain maximum likelihood, changing one thing at a time. `laplace` is the
# result of balanced_laplace. Each step gives the sds and the spawning biomass.
balanced_steps <- function(data, model, variances, laplace) {
  variances <- with_starts(variances)
  object <- laplace$object
  free <- which(!is.na(object$env$map$log_sd))
  parameters <- object$env$parList(laplace$par, object$env$last.par)
  target <- with_prior(object, 2)
  slope <- target$gr(laplace$par)
  curvature <- sapply(seq_along(free), function(k) {
    nudged <- replace(laplace$par, k, laplace$par[k] + 1e-3)
    target$fn(nudged)
    (target$gr(nudged) - slope) / 1e-3
  })
  curvature <- (curvature + t(curvature)) / 2

  # Schall's fixed point with the observed Hessian. Laplace's curvature only speeds the search for it.
  held <- list(parameters = parameters)
  for (round in 1:50) {
    held <- balanced_held(data, model, variances, held$parameters)
    step <- solve(curvature, balanced_round(data, model, variances, held, observed = TRUE)$score[free])
    if (max(abs(step)) < 2e-3) break
    variances[free] <- variances[free] * exp(-step)
  }
  stopifnot(max(abs(step)) < 2e-3)

  plain <- laplace_optimum(object, 0, laplace$par, curvature)

  # Maximum likelihood integrates out only the yearly parameters.
  parameters <- object$env$parList(plain$par, object$env$last.par)
  variances[free] <- exp(plain$par)
  unrestricted <- balanced_object(data, model, variances, parameters, random = YEARLY)
  fixed <- !names(held$par) %in% YEARLY
  information <- solve(solve(held$object$he(held$par))[fixed, fixed])
  ml <- laplace_optimum(unrestricted, 0, unrestricted$par, as.matrix(Matrix::bdiag(information, curvature)))

  steps <- list(observed = held, laplace = laplace$report, plain = plain$report, ml = ml$report)
  lapply(steps, function(each) list(sd = each$sd[seq_along(START_SD)], biomass_t = exp(each$log_biomass)))
}
