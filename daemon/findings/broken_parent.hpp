#pragma once

#include "engine/report/report.hpp"

namespace zonewarden {

// If a broken zone above this one ended the run, leaves H01_PARENT_BROKEN as its only news. The specifications have
// Basic01 and Basic02 say that the zone is not delegated then, which would send its operator to the registrar.
// Those test cases count as skipped, so their open findings stay as they are.
void hold_back_symptoms_of_parent(Report& report);

}  // namespace zonewarden
