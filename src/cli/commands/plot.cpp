#include "cli/commands/plot.hpp"

#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/output/json.hpp"
#include "cli/output/picture.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::cli {

int plot_result(const PlotArguments& arguments) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(arguments.result, ignored)) {
    throw InputError(fmt::format("{}: no such result file; `ecosweep run` makes one", arguments.result));
  }
  std::filesystem::path output = arguments.output;
  if (output.empty()) output = std::filesystem::path(arguments.result).replace_extension(".png");
  if (std::filesystem::equivalent(output, arguments.result, ignored)) {
    throw InputError(fmt::format("the picture would replace {}; name another with -o", arguments.result));
  }
  const Json request = {{"result", arguments.result},
                        {"at", arguments.at},
                        {"show", arguments.show},
                        {"state", arguments.state},
                        {"panels", arguments.panels},
                        {"size", arguments.size},
                        {"dpi", arguments.dpi ? Json(*arguments.dpi) : Json()}};
  draw_picture("result", request.dump(-1, ' ', false, Json::error_handler_t::replace), output);
  fmt::print("Picture: {}\n", output.string());
  return kDone;
}

Command plot_command() {
  const auto arguments = std::make_shared<PlotArguments>();
  return {.summary = "Draw a result",
          .options =
              {{.names = "RESULT", .target = &arguments->result, .help = "A result file", .required = true},
               {"-o,--output", &arguments->output,
                "A .png, .svg or .pdf file; by default, a PNG beside the result", "PICTURE"},
               {"--at", &arguments->at, "Fix an axis at its nearest grid point", "NAME=VALUE"},
               {"--show",
                &arguments->show,
                "Draw this figure of the commonest stable attractor, not the regime",
                "FIGURE",
                {"period", "amplitude", "exponent", "frequency", "min", "mean", "max", "return_time",
                 "reactivity", "amplification", "basin_stability", "basin_entropy", "critical_shock"}},
               {"--state", &arguments->state, "The state whose amplitude, range or end to draw", "NAME"},
               {"--panels", &arguments->panels, "Draw a panel for each value of this axis", "NAME"},
               {"--size", &arguments->size, "In inches, as 6.8x4.2, or with a unit, as 170x100mm", "WxH"},
               {"--dpi", &arguments->dpi, "Dots per inch; by default 200", "N"}},
          .run = [arguments] { return plot_result(*arguments); },
          .footer =
              "Two parameter axes give a regime map; one gives basin shares and attractor ranges; none gives "
              "the\n"
              "basin map. Three give panels, and sampled parameters a scatter. For example:\n"
              "  ecosweep plot herd.h5 --show period -o period.pdf"};
}

}  // namespace ecosweep::cli
