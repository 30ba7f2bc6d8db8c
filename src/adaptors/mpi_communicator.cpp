// Implements Communicator (runtime/communicator.hpp) with MPI. Both skinnyqr::mpi and
// libskinnyqr_c_mpi compile this file.
#include <mpi.h>

#include <exception>
#include <memory>
#include <stdexcept>
#include <string>

#include "runtime/communicator.hpp"

namespace skinnyqr::impl {
namespace {

void check(const char* routine, int code) {
  if (code == MPI_SUCCESS) return;
  throw std::runtime_error(std::string("skinnyqr: ") + routine + " returned " +
                           std::to_string(code));
}

/// The MPI reduction operator for Communicator::all_reduce.
void join(void* earlier, void* later, int* /*count*/, MPI_Datatype* /*type*/) noexcept {
  join_messages(earlier, later);
}

/// The MPI reduction operator for sums. Unlike MPI_SUM, it can be declared not to commute.
template <class T>
void add(void* earlier, void* later, int* count, MPI_Datatype* /*type*/) noexcept {
  for (int i = 0; i < *count; ++i) static_cast<T*>(later)[i] += static_cast<const T*>(earlier)[i];
}

void require(bool holds, const char* fault) {
  if (!holds) throw std::invalid_argument(std::string("skinnyqr::Distributed: ") + fault);
}

/// The key of the communicator attribute that stores the Handover.
int handover_key() {
  static const int key = [] {
    int made = MPI_KEYVAL_INVALID;
    check("MPI_Comm_create_keyval",
          MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, MPI_COMM_NULL_DELETE_FN, &made, nullptr));
    return made;
  }();
  return key;
}

class MpiCommunicator final : public Communicator {
 public:
  explicit MpiCommunicator(MPI_Comm communicator) : communicator_(communicator) {
    int started = 0, finished = 0, joins_two_groups = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    require(started != 0, "MPI is not initialized");
    require(finished == 0, "MPI has been finalized");
    require(communicator != MPI_COMM_NULL, "the communicator is null (MPI_COMM_NULL)");
    check("MPI_Comm_test_inter", MPI_Comm_test_inter(communicator, &joins_two_groups));
    require(joins_two_groups == 0,
            "the communicator is an intercommunicator; pass one of its groups, or join them with "
            "MPI_Intercomm_merge");
    check("MPI_Comm_rank", MPI_Comm_rank(communicator, &rank_));
    check("MPI_Comm_size", MPI_Comm_size(communicator, &size_));
    if (size_ > 1) message_.reset(new double[message_capacity]);  // untouched until it is needed
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  /// The Handover is packed into an attribute of the MPI communicator. The ranks may use different
  /// plans from call to call, so the communicator is the only object that their calls must share.
  Handover handover() const override {
    void* value = nullptr;
    int found = 0;
    check("MPI_Comm_get_attr", MPI_Comm_get_attr(communicator_, handover_key(), &value, &found));
    const auto packed = reinterpret_cast<std::uintptr_t>(value);
    return found != 0 ? Handover{int(packed / 2), packed % 2 != 0} : Handover{};
  }
  void hand_over(const Handover& handover) override {
    const std::uintptr_t packed = 2 * handover.room + (handover.owes_failure ? 1 : 0);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): MPI stores the pointer, but never follows it.
    void* const value = reinterpret_cast<void*>(packed);
    check("MPI_Comm_set_attr", MPI_Comm_set_attr(communicator_, handover_key(), value));
  }
  double* message() override { return message_.get(); }

  void add_up(float* numbers, int count) override {
    check("MPI_Allreduce", in_order(add<float>, numbers, count, MPI_FLOAT));
  }
  void add_up(double* numbers, int count) override {
    check("MPI_Allreduce", in_order(add<double>, numbers, count, MPI_DOUBLE));
  }

  std::uint64_t add_up_earlier(std::uint64_t number) override {
    std::uint64_t sum = 0;
    check("MPI_Scan", MPI_Scan(&number, &sum, 1, MPI_UINT64_T, MPI_SUM, communicator_));
    return sum - number;
  }

  /// The message is sent as one element of its own datatype, so that MPI cannot split it.
  void all_reduce(void* message, std::size_t bytes) override {
    MPI_Datatype type = MPI_DATATYPE_NULL;
    check("MPI_Type_contiguous", MPI_Type_contiguous(int(bytes), MPI_BYTE, &type));
    check("MPI_Type_commit", MPI_Type_commit(&type));
    const int code = in_order(join, message, 1, type);
    MPI_Type_free(&type);
    check("MPI_Allreduce", code);
  }

  void broadcast(void* message, std::size_t bytes) override {
    check("MPI_Bcast", MPI_Bcast(message, int(bytes), MPI_BYTE, 0, communicator_));
  }

 private:
  /// An in-place all-reduce with `function`. The operation is declared not to commute, so every
  /// rank combines the operands in rank order. The MPI_Op is made and freed in each call, because
  /// this object may outlive MPI_Finalize.
  int in_order(MPI_User_function* function, void* data, int count, MPI_Datatype type) const {
    MPI_Op operation = MPI_OP_NULL;
    check("MPI_Op_create", MPI_Op_create(function, 0, &operation));
    const int code = MPI_Allreduce(MPI_IN_PLACE, data, count, type, operation, communicator_);
    MPI_Op_free(&operation);
    return code;
  }

  MPI_Comm communicator_;
  int rank_ = 0;
  int size_ = 1;
  std::unique_ptr<double[]> message_;
};

}  // namespace

std::shared_ptr<Communicator> make_mpi_communicator(MPI_Comm communicator) {
  return std::make_shared<MpiCommunicator>(communicator);
}

}  // namespace skinnyqr::impl
