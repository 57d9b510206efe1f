// Every method. Each has a file or a folder of its name, and the manual says what it does.
#pragma once

#include "methods/common/declaration.hpp"

namespace tonewright::core::methods {

Declaration adjust();
Declaration asinh();
Declaration automatically();
Declaration bit_planes();
Declaration black_white_stretch();
Declaration clahe();
Declaration document();
Declaration equalize();
Declaration gamma();
Declaration gated_equalize();
Declaration hillock();
Declaration inverse_log();
Declaration log();
Declaration match();
Declaration midtone();
Declaration negative();
Declaration octm();
Declaration photo();
Declaration piecewise();
Declaration sigmoid();
Declaration slice_levels();
Declaration soft_equalize();
Declaration split_equalize();
Declaration stretch();
Declaration threshold();
Declaration tone_map();
Declaration warp();
Declaration weighted_equalize();
Declaration zscale();

const Declaration& declaration_of(const Method& method);
// For a name that no method has, the first gives null and the second refuses.
const Declaration* find_declaration(std::string_view name);
const Declaration& declaration_named(std::string_view name);

}  // namespace tonewright::core::methods
