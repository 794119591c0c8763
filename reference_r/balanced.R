# Builds and fits the TMB model in balanced.hpp. Load the library compiled from models.cpp first.
#
# `data` and `model` are as in asm.R. `variances` is a list of sds and caps, named as below. One that is left out
# takes its starting value.

START_SD <- c(
  surface_sd = 0.5, dive_sd = 0.3, recruitment_sd = 0.8, level_sd = 0.1, mortality_sd = 0.1, availability_sd = 0.4
)
START_CAP <- c(cap_early_winter = 100, cap_winter = 100, cap_seine = 100, cap_gillnet = 100)

with_starts <- function(variances) unlist(modifyList(as.list(c(START_SD, START_CAP)), as.list(variances)))

# (fishery, year) the place in START_CAP of each sample's cap.
cap_groups <- function(years) rbind(ifelse(years < 1972, 1, 2), 3, 4)

# A level stock of about the size of the index, from the data alone.
balanced_start <- function(data) {
  years <- length(data$years)
  biomass_t <- max(exp(mean(log(data$spawn_index_t), na.rm = TRUE)), mean(colSums(data$catch_t)))
  level <- log(biomass_t / sum(exp(-0.4 * 1:9) * plogis(2.5 * (1:9 - 2)) * colMeans(data$weight_g)))
  catch_t <- t(data$catch_t)
  list(
    log_age_1 = rep(level, years), log_first_year = level - 0.4 * 1:8, inflection = rep(2, years),
    log_f = log(log1p(catch_t[catch_t > 0] / biomass_t)), level = rep(level, years), log_m = rep(log(0.4), years),
    shared = c(log(2.5), 0, log(8), 0, 0, 0), mean_inflection = 2
  )
}

# With `random` named, those parameters are integrated out and the sds are estimated. Otherwise the sds are held.
balanced_object <- function(data, model, variances = list(), start = balanced_start(data), random = NULL, ...) {
  zero_for_missing <- function(values) replace(values, is.na(values), 0)
  variances <- with_starts(variances)
  cap <- variances[names(START_CAP)][cap_groups(data$years)]
  samples <- data$fish_aged * as.vector(cap / (rowSums(data$fish_aged, dims = 2) + cap))
  surface_era <- data$years < model$dive_from_year
  surveyed <- !is.na(data$spawn_index_t)
  gillnets <- any(data$catch_t[3, ] > 0) || any(samples[3, , ] > 0)
  estimated <- c(TRUE, gillnets, gillnets, gillnets && model$estimate_exponent, FALSE, any(surface_era & surveyed))
  free_sd <- !is.null(random) & c(any(surface_era & surveyed), any(!surface_era & surveyed), rep(TRUE, 4))
  shape <- if (is.null(model$mortality_at_age)) rep(1, 9) else model$mortality_at_age
  start$log_sd <- unname(log(variances[names(START_SD)]))

  TMB::MakeADFun(
    data = list(
      kind = "balanced", weight_g = data$weight_g, catch_t = data$catch_t,
      catch_millions = zero_for_missing(data$catch_millions), sample = samples,
      spawn_index_t = zero_for_missing(data$spawn_index_t), surface_era = as.integer(surface_era),
      mortality_shape = shape / mean(shape), dive_q = model$dive_q, shared_prior = as.numeric(estimated)
    ),
    map = list(shared = factor(ifelse(estimated, 1:6, NA)), log_sd = factor(ifelse(free_sd, 1:6, NA))),
    parameters = start, random = random, DLL = "models", silent = TRUE, ...
  )
}

# The optimum with the variances held: what the template reports there, and `parameters` as a list.
balanced_held <- function(data, model, variances = list(), start = balanced_start(data)) {
  object <- balanced_object(data, model, variances, start)
  fit <- asm_fit(object, 1e-8)
  parameters <- object$env$parList(fit$par)
  c(object$report(fit$par), fit[c("par", "max_gradient")], list(parameters = parameters, object = object))
}

# Pre-fishery biomass in the year after the optimum `held`, at the last year's weights. No data bear on that year's
# 1+ fish, M and inflection, so they are where their priors centre them.
balanced_forecast_t <- function(data, held) {
  last <- length(data$years)
  estimates <- held$parameters
  numbers <- c(exp(estimates$level[last]), held$T[last + 1, -1])
  availability <- c(plogis(exp(estimates$shared[1]) * (1:5 - estimates$mean_inflection)), rep(1, 4))
  sum(numbers * exp(-0.95 * held$M[last, ]) * availability * data$weight_g[last, ])
}

# One round of Schall's iteration from the optimum `held`: the next sds and caps, and the cv of each year's biomass.
# `score` is what the iteration takes for the restricted likelihood's slope in each log sd.
# `observed` puts the Hessian in place of the Fisher information.
balanced_round <- function(data, model, variances, held, observed = FALSE) {
  variances <- with_starts(variances)
  reported <- balanced_object(data, model, variances, held$parameters, ADreport = TRUE)
  jacobian <- reported$gr(held$par)
  slopes <- function(name) jacobian[names(reported$fn(held$par)) == name, , drop = FALSE]

  aged <- rowSums(data$fish_aged, dims = 2)
  group <- cap_groups(data$years)[aged > 0]
  observed_age <- (matrix(data$fish_aged, ncol = 9) %*% 1:9)[aged > 0] / aged[aged > 0]
  aged <- aged[aged > 0]
  effective <- function(cap) aged * cap / (aged + cap)
  size <- effective(variances[names(START_CAP)][group])

  normal <- slopes("residual") / held$sd[held$spread + 1]
  multinomial <- slopes("share") * sqrt(rep(size, each = 9) / held$share)
  covariance <- solve(if (observed) held$object$he(held$par) else crossprod(normal) + crossprod(multinomial))
  variance_of <- function(slopes) rowSums((slopes %*% covariance) * slopes)

  by_sd <- function(values) vapply(seq_along(START_SD), function(k) sum(values[held$spread == k - 1]), 0)
  squares <- by_sd(held$residual^2) + 2 * START_SD^2
  freedom <- by_sd(1 - variance_of(normal)) + 2
  score <- freedom - squares / variances[names(START_SD)]^2
  variances[names(START_SD)] <- sqrt(squares / freedom)

  share <- matrix(held$share, 9)
  mean_age <- colSums(share * 1:9)
  age_variance <- colSums(share * (1:9)^2) - mean_age^2
  freedom <- 1 - variance_of(rowsum(slopes("share") * 1:9, rep(seq_along(aged), each = 9))) * size / age_variance
  for (k in unique(group)) {
    excess <- function(cap) {
      squares <- (observed_age - mean_age)^2 * effective(cap) / age_variance
      sum((squares - freedom)[group == k]) + 2 * cap / START_CAP[k] - 2
    }
    variances[names(START_CAP)[k]] <- uniroot(excess, c(1e-3, 1e6), tol = 1e-9)$root
  }
  list(variances = variances, score = score, biomass_cv = sqrt(variance_of(slopes("log_biomass"))))
}

