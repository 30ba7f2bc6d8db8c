// Times a contender in turns. One turn measures the roofline, then times the contender, and then
// times its rival. A shared machine's speed drifts within seconds, so each ratio is taken within
// one turn.
#pragma once

#include "contenders.hpp"
#include "spread.hpp"

namespace skinnyqr::perf {

inline constexpr int paired_turns = 9;

class Paired {
 public:
  /// A contender or rival that has `passes` is run once untimed, to allocate its workspace.
  Paired(const Probes& probes, const Problem& problem, const Contender& contender,
         const Contender* rival = nullptr)
      : probes_(probes), problem_(problem), contender_(contender), rival_(rival) {
    if (contender.passes) contender.run(problem);
    if (rival != nullptr && rival->passes) rival->run(problem);
  }

  Run take_turn() {
    const Roofline roofline = contender_.passes ? probes_.measure() : Roofline{};
    Run run = contender_.run(problem_);
    seconds_.push_back(run.seconds);
    if (contender_.passes) {
      const auto entries = double(problem_.m() * problem_.n());
      shares_.push_back(roofline.seconds(contender_.passes(problem_.n()), entries) / run.seconds);
      bandwidths_.push_back(roofline.bytes_per_second);
      peaks_.push_back(roofline.flops_per_second);
    }
    if (rival_ != nullptr) {
      rival_seconds_.push_back(rival_->run(problem_).seconds);
      ratios_.push_back(run.seconds / rival_seconds_.back());
    }
    return run;
  }

  Spread seconds() const { return Spread::of(seconds_); }
  Spread rival_seconds() const { return Spread::of(rival_seconds_); }
  /// The fraction of the roofline that the contender reaches.
  Spread share() const { return Spread::of(shares_); }
  /// The contender's time over its rival's.
  Spread ratio() const { return Spread::of(ratios_); }
  Roofline roofline() const { return {Spread::of(bandwidths_).median, Spread::of(peaks_).median}; }

 private:
  const Probes& probes_;
  const Problem& problem_;
  const Contender& contender_;
  const Contender* rival_;
  std::vector<double> seconds_, rival_seconds_, shares_, ratios_, bandwidths_, peaks_;
};

}  // namespace skinnyqr::perf
