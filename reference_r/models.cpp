// Both models as plain TMB templates, written loop by loop, to check the Python models and to be timed against
// them. They share one library because most of the time to compile it goes on TMB itself.
#include <TMB.hpp>

// Lets a function other than operator() use the DATA_ and PARAMETER_ macros.
#undef TMB_OBJECTIVE_PTR
#define TMB_OBJECTIVE_PTR object
#include "population.hpp"
#include "asm.hpp"
#include "balanced.hpp"
#undef TMB_OBJECTIVE_PTR
#define TMB_OBJECTIVE_PTR this

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_STRING(kind);
  return kind == "balanced" ? balanced_objective(this) : asm_objective(this);
}
