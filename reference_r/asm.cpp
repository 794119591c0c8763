// The age-structured model as a plain TMB template: a second, loop-by-loop statement of docs/model.md.
// It exists to check the Python model and to be timed against it. Indices start at 0: age 0 is 1+.
#include <TMB.hpp>

template <class Type>
Type half_square(Type deviation, double sd) {
  return Type(0.5) * deviation * deviation / Type(sd * sd);
}

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_MATRIX(weight_g);        // year, age
  DATA_MATRIX(catch_t);         // fishery, year; 0 is no catch
  DATA_MATRIX(catch_millions);  // fishery, year; 0 is not given
  DATA_ARRAY(sample);           // fishery, year, bin; 0 where none is fitted
  DATA_VECTOR(spawn_index_t);   // 0 is no survey
  DATA_IVECTOR(surface_era);
  DATA_VECTOR(mortality_shape);
  DATA_SCALAR(spawn_weight);
  DATA_SCALAR(catch_weight);
  DATA_VECTOR(shared_prior);    // 1 where the shared parameter is estimated

  PARAMETER_VECTOR(log_age_1);  // up to the year of the last sample
  PARAMETER_VECTOR(log_first_year);
  PARAMETER_VECTOR(inflection);
  PARAMETER_VECTOR(log_f);
  PARAMETER_VECTOR(shared);

  const int years = weight_g.rows(), ages = weight_g.cols(), fisheries = 3, gillnet = 2, young = 5;
  const int bins = sample.dim(2);
  const double season_share[fisheries] = {0.95, 0.025, 0.025};
  const Type slope = exp(shared(0)), offset = shared(1), tau = exp(shared(2)), omega = exp(shared(3));
  const Type q = exp(shared(5)), reference = log(Type(140));
  vector<Type> M = exp(shared(4)) * mortality_shape;
  Type mean_inflection = inflection.mean(), mean_log_age_1 = log_age_1.mean();
  const int seen = log_age_1.size();

  matrix<Type> intensity(fisheries, years);
  for (int r = 0, next = 0; r < fisheries; r++)
    for (int i = 0; i < years; i++) intensity(r, i) = catch_t(r, i) > 0 ? exp(log_f(next++)) : Type(0);

  matrix<Type> T(years + 1, ages), availability(years, ages);
  T.setZero();
  for (int j = 1; j < ages; j++) T(0, j) = exp(log_first_year(j - 1));
  vector<Type> spawning_biomass_t(years);
  spawning_biomass_t.setZero();
  Type age_term = 0, catch_term = 0, spawn_term = 0;

  for (int i = 0; i < years; i++) {
    T(i, 0) = exp(i < seen ? log_age_1(i) : mean_log_age_1);
    Type gamma = i < years - 1 ? inflection(i) : mean_inflection;
    matrix<Type> C(fisheries, ages);
    C.setZero();
    for (int j = 0; j < ages; j++) {
      Type lambda = 1, b = 1;
      if (j < young) {
        lambda = invlogit(slope * (Type(j + 1) - gamma));
        b = invlogit(tau * reference * (pow(log(weight_g(i, j)) / reference, omega) - Type(1)) - offset);
      }
      availability(i, j) = lambda;
      Type N = lambda * T(i, j);
      for (int r = 0; r < fisheries; r++) {
        Type F = r == gillnet ? intensity(r, i) * b : intensity(r, i);
        Type Z = F + season_share[r] * M(j);
        Type survival = exp(-Z);
        // Of a closed fishery only the composition is used, which is that of C / F as F tends to 0.
        C(r, j) = (catch_t(r, i) > 0 ? F : r == gillnet ? b : Type(1)) / Z * (Type(1) - survival) * N;
        N *= survival;
      }
      spawning_biomass_t(i) += weight_g(i, j) * N;
      T(i + 1, std::min(j + 1, ages - 1)) += N + T(i, j) * (Type(1) - lambda) * exp(-M(j));
    }

    for (int r = 0; r < fisheries; r++) {
      Type caught = 0, tonnes = 0, aged = 0;
      for (int k = 0; k < bins; k++) aged += sample(r, i, k);
      if (catch_t(r, i) <= 0 && aged <= 0) continue;
      vector<Type> binned(bins);
      binned.setZero();
      for (int j = 0; j < ages; j++) {
        caught += C(r, j);
        tonnes += C(r, j) * weight_g(i, j);
        binned(std::min(j, bins - 1)) += C(r, j);
      }
      if (catch_t(r, i) > 0) {
        Type residual = catch_millions(r, i) > 0 ? log(caught / catch_millions(r, i)) : log(tonnes / catch_t(r, i));
        catch_term += catch_weight * residual * residual;
      }
      for (int k = 0; k < bins; k++)
        if (sample(r, i, k) > 0) age_term += sample(r, i, k) * log(sample(r, i, k) / aged * caught / binned(k));
    }

    if (spawn_index_t(i) > 0) {
      Type residual = log((surface_era(i) ? q : Type(1)) * spawning_biomass_t(i) / spawn_index_t(i));
      spawn_term += spawn_weight * residual * residual;
    }
  }

  Type priors = half_square(mean_inflection - Type(2), 5);
  for (int i = 0; i < seen; i++) priors += half_square(log_age_1(i) - mean_log_age_1, 5);
  for (int j = 1; j < ages; j++) priors += half_square(log_first_year(j - 1) - mean_log_age_1 + Type(0.4 * j), 5);
  for (int i = 0; i < years - 1; i++) priors += half_square(inflection(i) - mean_inflection, 1);
  const double typical[6] = {std::log(2.5), 0, std::log(8.0), 0, std::log(0.4), 0};
  for (int k = 0; k < 6; k++) priors += shared_prior(k) * half_square(shared(k) - Type(typical[k]), 5);

  Type forecast_adults_t = 0, forecast_from_age_1_t = 0, tonnes_per_recruit = 0;
  for (int j = 1; j < ages; j++) {
    Type log_availability = 0;
    for (int i = years - 10; i < years; i++) log_availability += log(availability(i, j)) / Type(10);
    Type tonnes = exp(log_availability - season_share[0] * M(j)) * weight_g(years - 1, j);
    if (j == 1) tonnes_per_recruit = tonnes;
    if (j > 1) forecast_adults_t += T(years, j) * tonnes;
    forecast_from_age_1_t += T(years, j) * tonnes;
  }
  vector<Type> recruits_millions = T.col(1).head(years);
  Type natural_mortality = M.mean();

  REPORT(age_term);
  REPORT(catch_term);
  REPORT(spawn_term);
  REPORT(priors);
  REPORT(natural_mortality);
  REPORT(q);
  REPORT(spawning_biomass_t);
  REPORT(recruits_millions);
  REPORT(forecast_adults_t);
  ADREPORT(natural_mortality);
  ADREPORT(q);
  ADREPORT(spawning_biomass_t);
  ADREPORT(recruits_millions);
  ADREPORT(forecast_adults_t);
  ADREPORT(forecast_from_age_1_t);
  ADREPORT(tonnes_per_recruit);
  return age_term + catch_term + spawn_term + priors;
}
