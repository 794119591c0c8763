// The balanced model: a second statement of docs/balanced.md. The sds are parameters here, so that TMB can hold
// them or estimate them by its Laplace approximation. The caps are already in the sizes of the samples.

enum Spread { SURFACE, DIVE, RECRUITMENT, LEVEL, MORTALITY, AVAILABILITY, CATCH, FIRST_YEAR, WEAK };

template <class Type>
Type balanced_objective(objective_function<Type>* object) {
  DATA_MATRIX(weight_g);        // year, age
  DATA_MATRIX(catch_t);         // fishery, year; 0 is no catch
  DATA_MATRIX(catch_millions);  // fishery, year; 0 is not given
  DATA_ARRAY(sample);           // fishery, year, age, at the effective size
  DATA_VECTOR(spawn_index_t);   // 0 is no survey
  DATA_IVECTOR(surface_era);
  DATA_SCALAR(dive_q);
  DATA_VECTOR(mortality_shape);
  DATA_VECTOR(shared_prior);    // 1 where the shared parameter is estimated

  PARAMETER_VECTOR(log_age_1);
  PARAMETER_VECTOR(log_first_year);
  PARAMETER_VECTOR(inflection);
  PARAMETER_VECTOR(log_f);
  PARAMETER_VECTOR(level);
  PARAMETER_VECTOR(log_m);
  PARAMETER_VECTOR(shared);     // log M's place in it is not used
  PARAMETER(mean_inflection);
  PARAMETER_VECTOR(log_sd);     // SURFACE to AVAILABILITY

  const int years = weight_g.rows();
  matrix<Type> M(years, ages);
  for (int i = 0; i < years; i++)
    for (int j = 0; j < ages; j++) M(i, j) = exp(log_m(i)) * mortality_shape(j);
  Population<Type> stock(weight_g, catch_t, log_age_1, log_first_year, inflection, log_f, M, shared);
  vector<Type> log_biomass = log(stock.spawning_biomass_t);

  std::vector<Type> residuals;
  std::vector<int> spreads;
  auto normal = [&](Spread spread, Type residual) {
    spreads.push_back(spread);
    residuals.push_back(residual);
  };
  for (int i = 0; i < years; i++) {
    if (spawn_index_t(i) > 0) {
      Type log_q = surface_era(i) ? shared(5) : log(dive_q);
      normal(surface_era(i) ? SURFACE : DIVE, log_q + log_biomass(i) - log(spawn_index_t(i)));
    }
    for (int r = 0; r < fisheries; r++)
      if (catch_t(r, i) > 0) normal(CATCH, stock.catch_residual(r, i, catch_millions(r, i)));
    normal(RECRUITMENT, log_age_1(i) - level(i));
    normal(AVAILABILITY, inflection(i) - mean_inflection);
    normal(WEAK, (log_m(i) - Type(typical[4])) / Type(std::sqrt(years)));  // one prior, spread over the years
    if (i > 0) {
      normal(LEVEL, level(i) - level(i - 1));
      normal(MORTALITY, log_m(i) - log_m(i - 1));
    }
  }
  for (int j = 1; j < ages; j++) normal(FIRST_YEAR, log_first_year(j - 1) - (level(0) - Type(0.5 * j)));
  normal(WEAK, mean_inflection - Type(2));
  for (int k = 0; k < 6; k++)
    if (shared_prior(k) > 0) normal(WEAK, shared(k) - Type(typical[k]));

  vector<Type> sd(WEAK + 1), residual(residuals);
  vector<int> spread(spreads);
  sd << exp(log_sd), Type(0.07), Type(2), Type(5);
  // A likelihood for the sds needs the normalising terms, which the objective leaves out.
  Type objective = stock.lack_of_fit(sample), normalising = 0;
  for (int n = 0; n < residual.size(); n++) {
    objective += half_square(residual(n) / sd(spread(n)), 1);
    if (spread(n) < log_sd.size()) normalising += log_sd(spread(n));
  }

  // The predicted composition of each sample, by year and then fishery.
  std::vector<Type> shares;
  for (int i = 0; i < years; i++)
    for (int r = 0; r < fisheries; r++) {
      Type aged = 0;
      for (int j = 0; j < ages; j++) aged += sample(r, i, j);
      if (aged <= 0) continue;
      vector<Type> predicted = stock.composition(r, i, ages);
      for (int j = 0; j < ages; j++) shares.push_back(predicted(j));
    }
  vector<Type> share(shares);
  matrix<Type> T = stock.T;

  REPORT(objective);
  REPORT(T);
  REPORT(M);
  REPORT(log_biomass);
  REPORT(sd);
  REPORT(spread);
  REPORT(residual);
  REPORT(share);
  ADREPORT(residual);
  ADREPORT(share);
  ADREPORT(log_biomass);
  return objective + normalising;
}
