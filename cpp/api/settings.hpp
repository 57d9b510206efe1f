// The arguments of a call, checked, before an image is known.
#pragma once

#include "api/options.hpp"
#include "methods/methods.hpp"

namespace tonewright::api {

// What one function takes.
struct Signature {
  // `lacked` names options that the function lacks besides those that its method does. Without a
  // method, it applies a curve or counts a histogram, or its design comes with the Settings.
  Signature(std::string function, const core::Declaration* declaration,
            const std::vector<std::string>& lacked = {});

  static std::shared_ptr<const Signature> of(const core::Declaration& declaration);
  static std::shared_ptr<const Signature> of_a_curve();
  static std::shared_ptr<const Signature> of_a_histogram();

  std::vector<std::string> option_names() const;

  std::string name;
  const core::Declaration* method;
  // By their places in option_fields().
  std::bitset<32> options;
  int tiles = 0;
  Color color = Color::luminance;
  // Parameters that the caller's language has and checks itself. They are listed in messages.
  std::vector<std::string> others{};
};

class Settings {
 public:
  // With the defaults, to be changed by name.
  explicit Settings(std::shared_ptr<const Signature> signature);
  Settings(std::shared_ptr<const Signature> signature, const Method& method,
           const Options& options);

  // Each refuses a name that the function does not take; `set` not if it is given the default.
  void set(std::string_view name, const core::Value& value);
  core::Value get(std::string_view name) const;
  // Null if the name is unknown.
  const core::Check* check_for(std::string_view name) const;

  // Refuses what is missing, or does not go together.
  void check() const;
  // Refuses parameters that no design can be made from, as far as that needs no image.
  void try_design() const;

  const Signature& signature() const { return *signature_; }
  const Method& method() const { return method_; }
  const Options& options() const { return options_; }

  bool is_spatial() const;
  bool has_design() const { return signature_->method != nullptr || own_builder; }
  // Refuses a spatial method, or the lack of any.
  void check_has_curve() const;
  core::CurveBuilder builder(const core::Context& context) const;
  core::Windows windows(const core::Context& context) const;
  core::Operation operation(const core::Context& context) const;

  // Whether a weight for each pixel will come with the image.
  bool has_weights = false;
  // In place of the method's own, for what is designed in Python.
  std::function<core::CurveBuilder(const core::Context&)> own_builder{};
  std::function<core::Operation(const core::Context&)> own_operation{};

 private:
  const core::Field<Method>* parameter_named(std::string_view name) const;
  // False if the function lacks the option, and may only because this is the default.
  bool accepts(const core::Field<Options>& option, const core::Value& value) const;
  [[noreturn]] void refuse_unknown(std::string_view name) const;

  std::shared_ptr<const Signature> signature_;
  Method method_;
  Options options_;
  // Copies share these, and never change them.
  core::ListItems method_items_, option_items_;
  // The required parameters that have not been set, by their places.
  std::bitset<32> missing_;
};

}  // namespace tonewright::api
