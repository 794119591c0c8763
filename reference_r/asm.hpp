// The age-structured model: a second statement of docs/model.md.

template <class Type>
Type asm_objective(objective_function<Type>* object) {
  DATA_MATRIX(weight_g);        // year, age
  DATA_MATRIX(catch_t);         // fishery, year; 0 is no catch
  DATA_MATRIX(catch_millions);  // fishery, year; 0 is not given
  DATA_ARRAY(sample);           // fishery, year, bin; 0 where none is fitted
  DATA_VECTOR(spawn_index_t);   // 0 is no survey
  DATA_IVECTOR(surface_era);
  DATA_SCALAR(dive_q);
  DATA_VECTOR(mortality_shape);
  DATA_SCALAR(spawn_weight);
  DATA_SCALAR(catch_weight);
  DATA_VECTOR(shared_prior);    // 1 where the shared parameter is estimated

  PARAMETER_VECTOR(log_age_1);  // up to the year of the last sample
  PARAMETER_VECTOR(log_first_year);
  PARAMETER_VECTOR(inflection);
  PARAMETER_VECTOR(log_f);
  PARAMETER_VECTOR(shared);

  const int years = weight_g.rows(), seen = log_age_1.size();
  const Type q = exp(shared(5)), mean_inflection = inflection.mean(), mean_log_age_1 = log_age_1.mean();
  vector<Type> M = exp(shared(4)) * mortality_shape, every_log_age_1(years), every_inflection(years);
  matrix<Type> every_M(years, ages);
  for (int i = 0; i < years; i++) {
    every_log_age_1(i) = i < seen ? log_age_1(i) : mean_log_age_1;
    every_inflection(i) = i < years - 1 ? inflection(i) : mean_inflection;
    for (int j = 0; j < ages; j++) every_M(i, j) = M(j);
  }
  Population<Type> stock(weight_g, catch_t, every_log_age_1, log_first_year, every_inflection, log_f, every_M, shared);
  vector<Type> spawning_biomass_t = stock.spawning_biomass_t;

  Type age_term = stock.lack_of_fit(sample), catch_term = 0, spawn_term = 0;
  for (int i = 0; i < years; i++) {
    for (int r = 0; r < fisheries; r++)
      if (catch_t(r, i) > 0) {
        Type residual = stock.catch_residual(r, i, catch_millions(r, i));
        catch_term += catch_weight * residual * residual;
      }
    if (spawn_index_t(i) > 0) {
      Type residual = log((surface_era(i) ? q : dive_q) * spawning_biomass_t(i) / spawn_index_t(i));
      spawn_term += spawn_weight * residual * residual;
    }
  }

  Type priors = half_square(mean_inflection - Type(2), 5);
  for (int i = 0; i < seen; i++) priors += half_square(log_age_1(i) - mean_log_age_1, 5);
  for (int j = 1; j < ages; j++) priors += half_square(log_first_year(j - 1) - mean_log_age_1 + Type(0.4 * j), 5);
  for (int i = 0; i < years - 1; i++) priors += half_square(inflection(i) - mean_inflection, 1);
  for (int k = 0; k < 6; k++) priors += shared_prior(k) * half_square(shared(k) - Type(typical[k]), 5);

  Type forecast_adults_t = 0, forecast_from_age_1_t = 0, tonnes_per_recruit = 0;
  for (int j = 1; j < ages; j++) {
    Type log_availability = 0;
    for (int i = years - 10; i < years; i++) log_availability += log(stock.availability(i, j)) / Type(10);
    Type tonnes = exp(log_availability - season_share[0] * M(j)) * weight_g(years - 1, j);
    if (j == 1) tonnes_per_recruit = tonnes;
    if (j > 1) forecast_adults_t += stock.T(years, j) * tonnes;
    forecast_from_age_1_t += stock.T(years, j) * tonnes;
  }
  vector<Type> recruits_millions = stock.T.col(1).head(years);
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
