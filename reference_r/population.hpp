// What the two models share: the population equations of docs/model.md. Indices start at 0: age 0 is 1+.

const int ages = 9, young = 5, fisheries = 3, gillnet = 2;
const double season_share[fisheries] = {0.95, 0.025, 0.025};

// The shared parameters are log δ, ρ, log τ, log ω, log M and log q. These are the centres of their priors.
const double typical[6] = {std::log(2.5), 0, std::log(8.0), 0, std::log(0.4), 0};

template <class Type>
Type half_square(Type deviation, double sd) {
  return Type(0.5) * deviation * deviation / Type(sd * sd);
}

template <class Type>
struct Population {
  matrix<Type> weight_g, catch_t;
  matrix<Type> T, availability;  // year, age; T runs a year further
  array<Type> C;                 // fishery, year, age
  vector<Type> spawning_biomass_t;

  // log_age_1 and inflection have a value for each year, log_f for each catch, and M for each year and age.
  Population(matrix<Type> weight_g, matrix<Type> catch_t, vector<Type> log_age_1, vector<Type> log_first_year,
             vector<Type> inflection, vector<Type> log_f, matrix<Type> M, vector<Type> shared)
      : weight_g(weight_g), catch_t(catch_t), T(M.rows() + 1, ages), availability(M.rows(), ages),
        C(fisheries, M.rows(), ages), spawning_biomass_t(M.rows()) {
    const int years = M.rows();
    const Type slope = exp(shared(0)), offset = shared(1), tau = exp(shared(2)), omega = exp(shared(3));
    const Type reference = log(Type(140));

    matrix<Type> intensity(fisheries, years);
    for (int r = 0, next = 0; r < fisheries; r++)
      for (int i = 0; i < years; i++) intensity(r, i) = catch_t(r, i) > 0 ? exp(log_f(next++)) : Type(0);

    T.setZero();
    spawning_biomass_t.setZero();
    for (int j = 1; j < ages; j++) T(0, j) = exp(log_first_year(j - 1));
    for (int i = 0; i < years; i++) {
      T(i, 0) = exp(log_age_1(i));
      for (int j = 0; j < ages; j++) {
        Type lambda = 1, b = 1;
        if (j < young) {
          lambda = invlogit(slope * (Type(j + 1) - inflection(i)));
          b = invlogit(tau * reference * (pow(log(weight_g(i, j)) / reference, omega) - Type(1)) - offset);
        }
        availability(i, j) = lambda;
        Type N = lambda * T(i, j);
        for (int r = 0; r < fisheries; r++) {
          Type F = r == gillnet ? intensity(r, i) * b : intensity(r, i);
          Type Z = F + season_share[r] * M(i, j);
          Type survival = exp(-Z);
          // Of a closed fishery only the composition is used, which is that of C / F as F tends to 0.
          C(r, i, j) = (catch_t(r, i) > 0 ? F : r == gillnet ? b : Type(1)) / Z * (Type(1) - survival) * N;
          N *= survival;
        }
        spawning_biomass_t(i) += weight_g(i, j) * N;
        T(i + 1, std::min(j + 1, ages - 1)) += N + T(i, j) * (Type(1) - lambda) * exp(-M(i, j));
      }
    }
  }

  // ln C − ln O, in numbers if `millions` were recorded and otherwise in tonnes.
  Type catch_residual(int r, int i, Type millions) {
    Type total = 0;
    for (int j = 0; j < ages; j++) total += millions > 0 ? C(r, i, j) : C(r, i, j) * weight_g(i, j);
    return log(total / (millions > 0 ? millions : catch_t(r, i)));
  }

  // The catch's shares by age, with the oldest ages pooled into the last of `bins`.
  vector<Type> composition(int r, int i, int bins) {
    vector<Type> binned(bins);
    binned.setZero();
    for (int j = 0; j < ages; j++) binned(std::min(j, bins - 1)) += C(r, i, j);
    return binned / binned.sum();
  }

  // Σ V over samples (fishery, year, bin), which are 0 where none is fitted.
  Type lack_of_fit(array<Type>& sample) {
    const int bins = sample.dim(2);
    Type total = 0;
    for (int r = 0; r < fisheries; r++)
      for (int i = 0; i < sample.dim(1); i++) {
        Type aged = 0;
        for (int k = 0; k < bins; k++) aged += sample(r, i, k);
        if (aged <= 0) continue;
        vector<Type> share = composition(r, i, bins);
        for (int k = 0; k < bins; k++)
          if (sample(r, i, k) > 0) total += sample(r, i, k) * (log(sample(r, i, k) / aged) - log(share(k)));
      }
    return total;
  }
};
