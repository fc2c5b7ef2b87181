#include "jit/matrix_product.hpp"

#include <llvm/IR/Module.h>

namespace ecosweep::jit {

// The outer loop takes as many rows as there are registers for their sums, and the inner one the columns.
void emit_matrix_product(llvm::IRBuilder<>& builder, Arithmetic& arithmetic, Shape shape,
                         const Routine::Matrix& matrix, llvm::Value* from, llvm::Value* to) {
  const auto vectors = static_cast<std::size_t>(shape.vectors);
  const std::size_t most = std::max<std::size_t>(Routine::kSpareRows / vectors, 1);
  const std::size_t blocks = (matrix.size() + most - 1) / most;
  const std::size_t rows = (matrix.size() + blocks - 1) / blocks;
  const std::size_t columns = matrix.front().size();
  llvm::Type* vector = arithmetic.type();
  llvm::Type* element = vector->getScalarType();

  std::vector<llvm::Constant*> entries;
  for (std::size_t k = 0; k < blocks * columns * rows; ++k) {
    const std::size_t row = k / (columns * rows) * rows + k % rows;
    entries.push_back(
        llvm::ConstantFP::get(element, row < matrix.size() ? matrix[row][k / rows % columns] : 0));
  }
  llvm::Function* function = builder.GetInsertBlock()->getParent();
  llvm::ArrayType* array = llvm::ArrayType::get(element, entries.size());
  auto* table =
      new llvm::GlobalVariable(*function->getParent(), array, true, llvm::GlobalValue::PrivateLinkage,
                               llvm::ConstantArray::get(array, entries));  // The module owns it.

  // Each loop walks with pointers, and ends when one of them has come so far.
  const auto begin_loop = [&](std::initializer_list<llvm::Value*> firsts) {
    llvm::BasicBlock* before = builder.GetInsertBlock();
    llvm::BasicBlock* body = llvm::BasicBlock::Create(function->getContext(), "", function);
    builder.CreateBr(body);
    builder.SetInsertPoint(body);
    std::vector<llvm::PHINode*> values;
    for (llvm::Value* first : firsts)
      values.emplace_back(builder.CreatePHI(first->getType(), 2))->addIncoming(first, before);
    return values;
  };
  const auto end_loop = [&](const std::vector<llvm::PHINode*>& values,
                            std::initializer_list<llvm::Value*> nexts, llvm::Value* end) {
    auto value = values.begin();
    for (llvm::Value* next : nexts) (*value++)->addIncoming(next, builder.GetInsertBlock());
    llvm::BasicBlock* after = llvm::BasicBlock::Create(function->getContext(), "", function);
    builder.CreateCondBr(builder.CreateICmpEQ(*nexts.begin(), end), after, values.front()->getParent());
    builder.SetInsertPoint(after);
  };

  llvm::Value* last_input = builder.CreateConstGEP1_64(vector, from, columns * vectors);
  llvm::Value* last_output = builder.CreateConstGEP1_64(vector, to, blocks * rows * vectors);
  const auto outer = begin_loop({to, builder.CreateConstGEP2_64(array, table, 0, 0)});
  const auto inner = begin_loop({from, outer[1]});
  std::vector<llvm::PHINode*> sums;
  for (std::size_t k = 0; k < rows * vectors; ++k)
    sums.emplace_back(builder.CreatePHI(vector, 2))
        ->addIncoming(arithmetic.number(0)[0], outer[0]->getParent());
  const Pack x = arithmetic.each(
      [&](int v) { return builder.CreateLoad(vector, builder.CreateConstGEP1_64(vector, inner[0], v)); });
  std::vector<llvm::Value*> results;
  for (std::size_t row = 0; row < rows; ++row) {
    llvm::Value* weight = builder.CreateLoad(element, builder.CreateConstGEP1_64(element, inner[1], row));
    if (shape.width > 1) weight = builder.CreateVectorSplat(shape.vector_lanes(), weight);
    const Pack earlier = arithmetic.each([&](int v) { return sums[row * vectors + v]; });
    for (llvm::Value* sum : arithmetic.multiply_add(Pack(vectors, weight), x, earlier)) {
      sums[results.size()]->addIncoming(sum, builder.GetInsertBlock());
      results.push_back(sum);
    }
  }
  llvm::Value* next_weights = builder.CreateConstGEP1_64(element, inner[1], rows);
  end_loop(inner, {builder.CreateConstGEP1_64(vector, inner[0], vectors), next_weights}, last_input);
  for (std::size_t k = 0; k < results.size(); ++k)
    builder.CreateStore(results[k], builder.CreateConstGEP1_64(vector, outer[0], k));
  end_loop(outer, {builder.CreateConstGEP1_64(vector, outer[0], results.size()), next_weights}, last_output);
}

}  // namespace ecosweep::jit
