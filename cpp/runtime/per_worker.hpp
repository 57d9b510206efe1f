// Scratch state for each worker of a parallel_for, made by the thread that first needs it.
#pragma once

#include <memory>
#include <utility>
#include <vector>

namespace tonewright::core {

template <class State>
class PerWorker {
 public:
  explicit PerWorker(int workers) : states_(workers) {}

  template <class... Arguments>
  State& get(int worker, Arguments&&... arguments) {
    auto& state = states_[worker];
    if (!state) state = std::make_unique<State>(std::forward<Arguments>(arguments)...);
    return *state;
  }

  template <class Visit>
  void for_each(Visit&& visit) {
    for (auto& state : states_) {
      if (state) visit(*state);
    }
  }

 private:
  std::vector<std::unique_ptr<State>> states_;
};

}  // namespace tonewright::core
