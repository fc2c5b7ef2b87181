#include "jit/emitter.hpp"

#include <algorithm>

#include "jit/arithmetic.hpp"
#include "jit/matrix_product.hpp"

namespace ecosweep::jit {
namespace {

using model::Id;
using model::Op;
using Statement = Routine::Statement;

class Emitter {
 public:
  Emitter(const Routine& routine, Shape shape, llvm::Function* function)
      : routine_(routine),
        graph_(routine.graph()),
        shape_(shape),
        function_(function),
        builder_(llvm::BasicBlock::Create(function->getContext(), "", function)),
        arithmetic_(builder_, shape),
        numbers_(graph_.size()),
        masks_(graph_.size()),
        seen_(graph_.size()) {
    llvm::FastMathFlags flags;
    flags.setAllowContract(routine.fused());
    builder_.setFastMathFlags(flags);
  }

  void run(const Functions& functions) {
    llvm::Value* reported = builder_.getInt64(0);
    for (const Statement& statement : routine_.statements()) {
      if (statement.kind == Statement::load) {
        pending_.push_back(statement.node);
      } else if (statement.kind == Statement::call) {
        load_pending([](Place) { return true; });
        builder_.CreateCall(functions.at(statement.callee),
                            {function_->getArg(0), function_->getArg(1), function_->getArg(2)});
      } else if (statement.kind == Statement::multiply) {
        load_pending([](Place) { return true; });
        emit_matrix_product(builder_, arithmetic_, shape_, routine_.matrices()[statement.matrix],
                            address(statement.place, 0), address(statement.to, 0));
      } else {
        compute(statement.node);
        if (statement.kind == Statement::store) store(statement.place, number(statement.node));
        if (statement.kind == Statement::report) reported = bits_of(mask(statement.node));
      }
    }
    builder_.CreateRet(reported);
  }

 private:
  llvm::Value* address(Place place, int vector) {
    llvm::Value* array =
        builder_.CreateBitCast(function_->getArg(place.array), arithmetic_.type()->getPointerTo());
    return builder_.CreateConstGEP1_64(arithmetic_.type(), array, place.slot * shape_.vectors + vector);
  }

  [[nodiscard]] const Statement& source_of(Id input) const {
    return routine_.statements()[graph_[input].input_index()];
  }

  // A load waits for its first use, which spares a register, unless its place is about to be overwritten.
  template <class Threatened>
  void load_pending(Threatened threatened) {
    std::erase_if(pending_, [&](Id input) {
      if (threatened(source_of(input).place)) compute(input);
      return seen_[input];
    });
  }

  void store(Place place, const Pack& value) {
    keep_blocks_short();
    load_pending([&](Place other) { return other.array == place.array && other.slot == place.slot; });
    for (int v = 0; v < shape_.vectors; ++v) builder_.CreateStore(value[v], address(place, v));
  }

  llvm::Value* bits_of(const Pack& condition) {
    llvm::Value* bits = builder_.getInt64(0);
    for (int v = 0; v < shape_.vectors; ++v) {
      llvm::Value* part =
          builder_.CreateZExt(builder_.CreateBitCast(condition[v], builder_.getIntNTy(shape_.vector_lanes())),
                              builder_.getInt64Ty());
      bits = builder_.CreateOr(
          builder_.CreateShl(part, static_cast<std::uint64_t>(v) * shape_.vector_lanes()), bits);
    }
    return bits;
  }

  // Emits what `root` still needs, in the order in which the graph was built.
  void compute(Id root) {
    std::vector<Id> needed;
    const auto need = [&](Id id) {
      if (!seen_[id]) needed.push_back(id);
      seen_[id] = true;
    };
    need(root);
    for (std::size_t next = 0; next != needed.size();)
      std::ranges::for_each(graph_[needed[next++]].used(), need);
    std::ranges::sort(needed);
    for (const Id id : needed) emit_node(id);
  }

  [[nodiscard]] bool is_condition(Id id) const { return !masks_[id].empty(); }

  Pack number(Id id) {
    if (numbers_[id].empty())
      numbers_[id] = arithmetic_.select(masks_[id], arithmetic_.number(1), arithmetic_.number(0));
    return numbers_[id];
  }

  Pack mask(Id id) {
    if (is_condition(id)) return masks_[id];
    return arithmetic_.each(
        [&](int v) { return builder_.CreateFCmpUNE(numbers_[id][v], arithmetic_.number(0)[v]); });
  }

  // Products, maxima and complements of comparisons stay in mask registers.
  bool emit_logic(Id id) {
    const Op op = graph_[id].op;
    const Id a = graph_[id].operands[0];
    const Id b = graph_[id].operands[1];
    if (model::operand_count(op) != 2 || !is_condition(b)) return false;
    if (op == Op::subtract && graph_.is(a, 1)) {
      masks_[id] = arithmetic_.each([&](int v) { return builder_.CreateNot(masks_[b][v]); });
    } else if (is_condition(a) && (op == Op::multiply || op == Op::max)) {
      const auto logic = op == Op::max ? llvm::Instruction::Or : llvm::Instruction::And;
      masks_[id] =
          arithmetic_.each([&](int v) { return builder_.CreateBinOp(logic, masks_[a][v], masks_[b][v]); });
    }
    return is_condition(id);
  }

  // LLVM fuses only a product that has no other use. Fusing all of them costs no instruction, and spares
  // registers.
  bool emit_fused(Id id) {
    const Op op = graph_[id].op;
    const Id a = graph_[id].operands[0];
    const Id b = graph_[id].operands[1];
    const auto is_product = [&](Id operand) {
      return graph_[operand].op == Op::multiply && !is_condition(operand);
    };
    if (!routine_.fused() || (op != Op::add && op != Op::subtract) || a == b ||
        !(is_product(a) || is_product(b)))
      return false;
    // Of two products the later is fused, since the sum must wait for it anyway.
    const bool second = is_product(b) && (b > a || !is_product(a));
    const auto signed_if = [&](bool minus, const Pack& value) {
      return minus ? arithmetic_.apply(Op::negate, value, {}) : value;
    };
    const model::Node& product = graph_[second ? b : a];
    numbers_[id] = arithmetic_.multiply_add(
        signed_if(second && op == Op::subtract, number(product.operands[0])), number(product.operands[1]),
        signed_if(!second && op == Op::subtract, number(second ? a : b)));
    return true;
  }

  // LLVM's time grows with the square of a block's length.
  void keep_blocks_short() {
    constexpr std::size_t kLargeGraph = 4000;
    constexpr std::size_t kNodesInBlock = 200;
    if (graph_.size() < kLargeGraph || ++emitted_ % kNodesInBlock != 0) return;
    llvm::BasicBlock* next = llvm::BasicBlock::Create(function_->getContext(), "", function_);
    builder_.CreateBr(next);
    builder_.SetInsertPoint(next);
  }

  void emit_node(Id id) {
    keep_blocks_short();
    const model::Node& node = graph_[id];
    const auto [a, b, c] = node.operands;
    if (node.op == Op::constant) {
      numbers_[id] = arithmetic_.number(node.value);
    } else if (node.op == Op::input && source_of(id).kind == Statement::alias) {
      numbers_[id] = number(source_of(id).node);
    } else if (node.op == Op::input) {
      numbers_[id] = arithmetic_.each(
          [&](int v) { return builder_.CreateLoad(arithmetic_.type(), address(source_of(id).place, v)); });
    } else if (node.op == Op::select) {
      numbers_[id] = arithmetic_.select(mask(a), number(b), number(c));
    } else if (routine_.is_rough(id)) {
      numbers_[id] = arithmetic_.rough_power(number(a), graph_[b].value);
    } else if (routine_.has_short_series() && (node.op == Op::sin || node.op == Op::cos)) {
      numbers_[id] = arithmetic_.sine_or_cosine(node.op, number(a));
    } else if (!emit_logic(id) && !emit_fused(id)) {
      (has(node.op, model::kCompares) ? masks_ : numbers_)[id] =
          arithmetic_.apply(node.op, number(a), model::operand_count(node.op) == 2 ? number(b) : Pack{});
    }
  }

  const Routine& routine_;
  const model::Graph& graph_;
  Shape shape_;
  llvm::Function* function_;
  llvm::IRBuilder<> builder_;
  Arithmetic arithmetic_;
  std::vector<Pack> numbers_;
  std::vector<Pack> masks_;
  std::vector<bool> seen_;
  std::vector<Id> pending_;
  std::size_t emitted_ = 0;
};

}  // namespace

void emit(const Routine& routine, Shape shape, const Functions& functions) {
  Emitter(routine, shape, functions.at(&routine)).run(functions);
}

}  // namespace ecosweep::jit
