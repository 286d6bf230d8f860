#include "embed.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <vector>

#include <support/files.hpp>
#include <undula/io.hpp>
#include <undula/spectral/band_limit.hpp>
#include <undula/wavetable/saved_set.hpp>

#include "embed_header.hpp"

namespace lab {
namespace {

using namespace undula;

WavetableFile load(const EmbedRequest& request) {
  auto file = load_wavetable(request.wavetable, request.frame_length);
  if (!file) throw std::runtime_error{file.error()};
  for (const std::string& warning : file->warnings) {
    std::fprintf(stderr, "undula-lab: %s: %s%s\n", request.wavetable.c_str(), warning.c_str(),
                 warning.ends_with("override this") ? " (--frame-length)" : "");
  }
  return std::move(*file);
}

/// How many of the file's frames fit the budget.
template <class T>
std::size_t frames_to_keep(const EmbedRequest& request, const WavetableFile& file) {
  if (!request.budget) return file.frame_count();
  const auto levels = detail::plan_levels(file.frame_length, request.compact);
  const auto size_of = [&](std::size_t count) {
    return detail::set_format::size_of<T>(levels, count);
  };
  if (size_of(1) > *request.budget) {
    const bool can_shrink = !request.compact || request.type != "q15";
    throw std::invalid_argument{"--budget: even one frame takes " + std::to_string(size_of(1)) +
                                " bytes" +
                                (can_shrink ? "; --type q15 --compact takes least" : "")};
  }
  std::size_t count = file.frame_count();
  while (size_of(count) > *request.budget) --count;
  return count;
}

/// Picks frames evenly from the first to the last, so that each position sounds much as it did.
std::vector<float> pick_frames(const WavetableFile& file, std::size_t count) {
  const std::uint64_t last = file.frame_count() - 1;
  const std::uint64_t gaps = std::max<std::size_t>(count - 1, 1);
  std::vector<float> samples;
  for (std::size_t i = 0; i < count; ++i) {
    const auto nearest = static_cast<std::size_t>((i * last + gaps / 2) / gaps);
    const auto frame =
        std::span{file.samples}.subspan(nearest * file.frame_length, file.frame_length);
    samples.insert(samples.end(), frame.begin(), frame.end());
  }
  return samples;
}

/// A fixed-point set has room for a peak of 4, and band-limiting can double a frame's peak.
void warn_if_loud(const EmbedRequest& request, const std::vector<float>& samples) {
  const auto is_loud = [](float sample) { return std::abs(sample) > 2; };
  if (request.normalise || std::none_of(samples.begin(), samples.end(), is_loud)) return;
  std::fprintf(stderr, "undula-lab: %s: its samples pass 2, and may clip in %s (--normalise)\n",
               request.wavetable.c_str(), request.type.c_str());
}

void write(const EmbedRequest& request, std::span<const std::byte> bytes) {
  const std::filesystem::path path = request.output;
  const support::Draft draft{path.parent_path()};
  std::ofstream out{draft.path(), std::ios::binary};
  if (path.extension() == ".hpp" || path.extension() == ".h") {
    write_header(out, bytes, array_name(path.stem().string()), request.type);
  } else {
    out.write(reinterpret_cast<const char*>(bytes.data()),
              static_cast<std::streamsize>(bytes.size()));
  }
  out.close();
  if (!out) throw std::runtime_error{"cannot write " + request.output};
  draft.keep_as(path);
}

template <class T> void embed_as(const EmbedRequest& request) {
  const WavetableFile file = load(request);
  const std::size_t count = frames_to_keep<T>(request, file);
  const std::vector<float> samples = pick_frames(file, count);
  if constexpr (!std::floating_point<T>) warn_if_loud(request, samples);
  const WavetableSet<T> set{band_limit(samples, file.frame_length,
                                       {.remove_dc = request.remove_dc,
                                        .normalise = request.normalise,
                                        .compact = request.compact})};
  const std::vector<std::byte> bytes = save_set(set);
  write(request, bytes);
  std::printf("Wrote %s: %zu bytes, for %zu of %zu frames of %zu samples in %s\n",
              request.output.c_str(), bytes.size(), count, file.frame_count(), file.frame_length,
              request.type.c_str());
}

} // namespace

void embed(const EmbedRequest& request) {
  std::error_code no_such_file;
  if (std::filesystem::equivalent(request.wavetable, request.output, no_such_file)) {
    throw std::invalid_argument{"--output: that would overwrite the wavetable itself"};
  }
  if (request.type == "float") return embed_as<float>(request);
  if (request.type == "double") return embed_as<double>(request);
  if (request.type == "q23") return embed_as<q23>(request);
  embed_as<q15>(request);
}

} // namespace lab
