// A linear program, cut into the parts that no row connects, which are solved side by side.
#pragma once

#include <cstdint>

namespace tonewright::core {

struct LinearProgram {
  int columns, rows;
  // For each column. Its bounds are finite.
  const double *costs, *low, *high;
  // For each row.
  const double *row_low, *row_high;
  // The matrix by rows, with one more start than there are rows.
  const int32_t *starts, *indices;
  const double* entries;
};

struct ProgramAnswer {
  // NaN in the parts that could not be decided.
  double* values;
  // Whether each column is the same in every optimum.
  bool* settled;
  // Whether each column, and each row, is held at a bound by a price.
  bool *priced, *priced_rows;
};

// False if some part has no solution.
bool minimise(const LinearProgram& program, const ProgramAnswer& answer);

}  // namespace tonewright::core
