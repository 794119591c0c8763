# Builds and fits the TMB model in asm.hpp. Load the library compiled from models.cpp first.
#
# `data` is a list: years, weight_g (year, age), catch_t and catch_millions (fishery, year), fish_aged (fishery,
# year, age) and spawn_index_t, with NA for what was not recorded. `model` is a list of the keys of `model` in
# config/config.yaml; Francis reweighting is not covered.

# The samples that are fitted, with the old ages pooled; the others are zero.
asm_samples <- function(data, model) {
  oldest <- model$pool_from_age
  samples <- data$fish_aged[, , seq_len(oldest), drop = FALSE]
  samples[, , oldest] <- apply(data$fish_aged[, , oldest:9, drop = FALSE], c(1, 2), sum)
  fished <- data$catch_t > 0
  year <- col(fished)
  last_sampled_catch <- max(0, year[fished & apply(samples, c(1, 2), sum) > 0])
  fitted_after <- switch(model$samples_without_catch, recent = last_sampled_catch, all = 0, none = Inf)
  samples <- samples * as.vector(fished | year > fitted_after)
  if (!is.null(model$sample_cap)) {
    size <- apply(samples, c(1, 2), sum)
    samples <- samples * as.vector(ifelse(size > model$sample_cap, model$sample_cap / size, 1))
  }
  samples
}

# `start` is the vector of estimated parameters, in the order of the template.
asm_object <- function(data, model, start) {
  zero_for_missing <- function(values) replace(values, is.na(values), 0)
  years <- length(data$years)
  surface_era <- data$years < model$dive_from_year
  samples <- asm_samples(data, model)
  last_sampled <- max(which(apply(samples, 2, sum) > 0))
  gillnets <- any(data$catch_t[3, ] > 0) || any(samples[3, , ] > 0)
  estimated <- c(
    TRUE, gillnets, gillnets, gillnets && model$estimate_exponent, model$estimate_mortality,
    any(surface_era & !is.na(data$spawn_index_t))
  )
  shape <- if (is.null(model$mortality_at_age)) rep(1, 9) else model$mortality_at_age
  if (model$estimate_mortality) shape <- shape / mean(shape)

  sizes <- c(
    log_age_1 = last_sampled, log_first_year = 8, inflection = years - 1, log_f = sum(data$catch_t > 0),
    shared = sum(estimated)
  )
  stopifnot(length(start) == sum(sizes))
  parameters <- split(start, factor(rep(names(sizes), sizes), names(sizes)))
  parameters$shared <- replace(numeric(6), estimated, parameters$shared)

  TMB::MakeADFun(
    data = list(
      kind = "asm", weight_g = data$weight_g, catch_t = data$catch_t,
      catch_millions = zero_for_missing(data$catch_millions), sample = samples, spawn_index_t = zero_for_missing(data$spawn_index_t),
      surface_era = as.integer(surface_era), mortality_shape = shape, spawn_weight = model$spawn_weight,
      catch_weight = model$catch_weight, dive_q = model$dive_q, shared_prior = as.numeric(estimated)
    ),
    parameters = parameters, map = list(shared = factor(ifelse(estimated, 1:6, NA))), DLL = "models", silent = TRUE
  )
}

# nlminb, then Newton steps on TMB's own Hessian until the largest gradient is under `tolerance`.
asm_fit <- function(object, tolerance) {
  limits <- list(eval.max = 1e5, iter.max = 1e5)
  par <- suppressWarnings(nlminb(object$par, object$fn, object$gr, control = limits))$par
  for (step in 1:20) {
    gradient <- as.vector(object$gr(par))
    if (max(abs(gradient)) < tolerance) break
    par <- par - solve(object$he(par), gradient)
  }
  list(par = par, objective = object$fn(par), max_gradient = max(abs(object$gr(par))))
}
