#include "parallel/communicator.hpp"

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <limits>
#include <sstream>
#include <stdexcept>

#include "base/files.hpp"
#include "netwatt/error.hpp"
#include "netwatt/ranks.hpp"

namespace netwatt {
namespace {

Communicator& world_of_process() {
  static Communicator world;
  return world;
}

void silence(std::FILE* stream) {
  if (std::freopen("/dev/null", "w", stream) == nullptr) {
    throw std::runtime_error("cannot open /dev/null");
  }
}

// mpirun can also start a different command on each rank. Only the first would leave a result, and
// under a distributed method it would be a mixture of all their models.
void refuse_different_commands(const Communicator& ranks) {
  std::ifstream command("/proc/self/cmdline");
  command.ignore(std::numeric_limits<std::streamsize>::max(), '\0');  // The program's own path.
  std::ostringstream arguments;
  arguments << command.rdbuf();
  const std::vector<std::string> all = ranks.gather(arguments.str());
  if (std::ranges::count(all, all.front()) == std::ssize(all)) return;
  throw InputError({}, "the ranks of mpirun share one job, but their arguments differ",
                   "Give all the same. For a separate job on each rank, start it with "
                   "env -u OMPI_COMM_WORLD_SIZE.");
}

}  // namespace

Communicator::Communicator(const Transport& transport) : transport_(&transport) {
  transport.start(&rank_, &size_);
}

const Communicator& Communicator::world() { return world_of_process(); }

template <class Combine>
void Communicator::reduce(std::span<double> values, const Combine& combine) const {
  if (size_ == 1) return;
  const std::vector<double> all = join(std::vector(values.begin(), values.end()));
  if (all.size() != values.size() * size_) {
    throw InputError({}, "the ranks disagree on the size of the problem",
                     "Give every rank the same model, data and options.");
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = all[i];
    for (int rank = 1; rank < size_; ++rank) {
      values[i] = combine(values[i], all[rank * values.size() + i]);
    }
  }
}

void Communicator::sum(std::span<double> values) const { reduce(values, std::plus()); }

void Communicator::max(std::span<double> values) const {
  reduce(values, [](double a, double b) { return std::max(a, b); });
}

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Communicator::max(double value) const {
  max(std::span(&value, 1));
  return value;
}

// Every exchange opens with the same small header, so whichever one the others are in can carry a
// rank's error instead.
std::vector<std::string> Communicator::exchange(std::string_view bytes, bool first_only,
                                                Message message) const {
  if (size_ == 1) return {std::string(bytes)};
  struct Header {
    Message message;
    int count;
  };
  if (bytes.size() > static_cast<std::size_t>(std::numeric_limits<int>::max() / size_)) {
    throw std::length_error("the ranks cannot exchange more than 2 GiB at once");
  }
  const Header own{message, static_cast<int>(bytes.size())};
  std::vector<Header> headers(size_);
  transport_->share_equal(&own, sizeof own, headers.data());

  const auto is_error = [](const Header& header) { return header.message > Message::done; };
  const auto error = std::find_if(headers.begin(), headers.end(), is_error);
  const bool failed = error != headers.end();
  std::vector<int> counts;
  std::vector<int> offsets = {0};
  for (const Header& header : headers) {
    if (!failed && header.message != message) {
      throw_on_all(0, Message::failure, "the ranks are out of step: some finished before others");
    }
    counts.push_back(failed && &header != &*error ? 0 : header.count);
    offsets.push_back(offsets.back() + counts.back());
  }
  const bool receives = failed || !first_only || is_first();
  std::string all(receives ? offsets.back() : 0, '\0');
  transport_->share(bytes.data(), counts.data(), offsets.data(), all.data(), first_only && !failed);
  bytes_sent_ += sizeof own + bytes.size();
  if (failed) throw_on_all(static_cast<int>(error - headers.begin()), error->message, all);

  std::vector<std::string> parts;
  for (int rank = 0; receives && rank < size_; ++rank) {
    parts.push_back(all.substr(offsets[rank], counts[rank]));
  }
  return parts;
}

void Communicator::throw_on_all(int rank, Message message, const std::string& text) const {
  error_is_shared_ = true;
  const std::string whole = rank == 0 ? text : text + " (On rank " + std::to_string(rank) + ".)";
  if (message == Message::bad_input) throw InputError({}, whole);
  throw std::runtime_error(whole);
}

void Communicator::together(const std::function<void()>& job) const {
  if (size_ == 1) return job();
  error_is_shared_ = false;
  try {
    job();
  } catch (const std::exception& error) {
    if (error_is_shared_) throw;
    const bool bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
    exchange(error.what(), false, bad_input ? Message::bad_input : Message::failure);
  }
  exchange({}, false, Message::done);
}

bool is_first_rank() { return Communicator::world().rank() == 0; }

int run_on_all_ranks(const std::function<int()>& job) {
  const Transport* transport = mpi_transport();
  if (transport == nullptr) return job();
  const Communicator ranks(*transport);
  world_of_process() = ranks;
  set_writes_files(ranks.is_first());
  int status = 0;
  std::exception_ptr error;
  try {
    Communicator::world().together([&] {
      if (!ranks.is_first()) {
        silence(stdout);
        silence(stderr);
      }
      refuse_different_commands(Communicator::world());
      status = job();
    });
  } catch (const std::exception&) {
    error = std::current_exception();
  }
  world_of_process() = {};
  set_writes_files(true);
  transport->finish();
  // mpirun kills the rest when one rank reports a failure, so only the one that prints may do so.
  if (!ranks.is_first()) return 0;
  if (error) std::rethrow_exception(error);
  return status;
}

}  // namespace netwatt
