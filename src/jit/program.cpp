#include "jit/program.hpp"

#include <llvm/ExecutionEngine/Orc/ExecutionUtils.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Host.h>
#include <llvm/Support/TargetSelect.h>

#include <mutex>

#include "ecosweep/errors.hpp"
#include "jit/emitter.hpp"

namespace ecosweep::jit {
namespace {

// Above this many instructions in a function, LLVM's careful code generator takes seconds and grows faster
// than linearly.
constexpr unsigned kLargestOptimised = 40'000;

template <class T>
T or_throw(llvm::Expected<T> value) {
  if (!value) throw RunError("cannot compile the equations: " + llvm::toString(value.takeError()));
  return std::move(*value);
}

const llvm::StringMap<bool>& host_features() {
  static const llvm::StringMap<bool> features = [] {
    llvm::StringMap<bool> found;
    llvm::sys::getHostCPUFeatures(found);
    return found;
  }();
  return features;
}

void start_llvm() {
  static std::once_flag once;
  std::call_once(once, [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    // The scheduler would undo the interleaving of vectors, and takes much of the compile time.
    auto& options = llvm::cl::getRegisteredOptions();
    if (const auto scheduler = options.find("enable-misched"); scheduler != options.end()) {
      scheduler->second->addOccurrence(0, "enable-misched", "false");
    }
  });
}

// The processor is described by its features, since LLVM does not know every processor by name.
llvm::orc::JITTargetMachineBuilder describe_machine(int width, bool optimise) {
  llvm::orc::JITTargetMachineBuilder machine{llvm::Triple(llvm::sys::getProcessTriple())};
  std::vector<std::string> features;
  for (const char* name :
       {"sse4.2", "avx", "avx2", "fma", "bmi2", "avx512f", "avx512dq", "avx512vl", "avx512bw"}) {
    const llvm::StringRef feature = name;
    const int needs = feature.startswith("avx512") ? 8 : 4;
    if (host_features().lookup(feature) && (width >= needs || (width == 1 && needs == 4)))
      features.push_back("+" + feature.str());
  }
  machine.addFeatures(features);
  machine.setCodeGenOptLevel(optimise ? llvm::CodeGenOpt::Less : llvm::CodeGenOpt::None);
  // With the large model, every constant's address would pass through a register.
  machine.setCodeModel(llvm::CodeModel::Small);
  machine.setRelocationModel(llvm::Reloc::PIC_);
  return machine;
}

// The small code model needs code and constants within 2 GB. JITLink lays them out in one block.
llvm::Expected<std::unique_ptr<llvm::orc::ObjectLayer>> make_linker(llvm::orc::ExecutionSession& session,
                                                                    const llvm::Triple& /*triple*/) {
  return std::make_unique<llvm::orc::ObjectLinkingLayer>(session);
}

std::string routine_name(std::size_t routine) { return "routine" + std::to_string(routine); }

}  // namespace

int widest_vector() {
  const auto& features = host_features();
  if (features.lookup("avx512f") && features.lookup("avx512dq")) return 8;
  return features.lookup("avx2") && features.lookup("fma") ? 4 : 2;
}

std::string instruction_set(int width) {
  if (width == 8) return "AVX-512";
  if (width == 4) return "AVX2";
  const llvm::Triple triple(llvm::sys::getProcessTriple());
  return triple.isX86() ? "SSE2" : triple.getArchName().str();
}

struct Program::Code {
  std::unique_ptr<llvm::orc::LLJIT> jit;
};

Program::Program(std::span<const Routine* const> routines, Shape shape) : code_(std::make_unique<Code>()) {
  if (shape.width > widest_vector()) throw InputError("this processor lacks " + instruction_set(shape.width));
  start_llvm();
  auto context = std::make_unique<llvm::LLVMContext>();
  auto module = std::make_unique<llvm::Module>("equations", *context);
  llvm::Type* array = llvm::Type::getDoublePtrTy(*context);
  auto* signature = llvm::FunctionType::get(llvm::Type::getInt64Ty(*context), {array, array, array}, false);
  Functions functions;
  for (std::size_t i = 0; i < routines.size(); ++i) {
    auto* function =
        llvm::Function::Create(signature, llvm::Function::ExternalLinkage, routine_name(i), *module);
    function->addFnAttr(llvm::Attribute::NoUnwind);
    function->addFnAttr("prefer-vector-width", "512");
    function->addFnAttr("min-legal-vector-width", "512");
    // Else LLVM spills vectors to a stack that is aligned for two doubles, and every access straddles two
    // cache lines.
    if (shape.width > 2) {
      function->addFnAttr(llvm::Attribute::getWithStackAlignment(*context, llvm::Align(64)));
      function->addFnAttr("frame-pointer", "all");
    }
    function->setDSOLocal(true);
    functions[routines[i]] = function;
  }
  bool optimise = true;
  for (const Routine* routine : routines) {
    emit(*routine, shape, functions);
    optimise = optimise && functions[routine]->getInstructionCount() <= kLargestOptimised;
  }

  code_->jit = or_throw(llvm::orc::LLJITBuilder()
                            .setJITTargetMachineBuilder(describe_machine(shape.width, optimise))
                            .setObjectLinkingLayerCreator(make_linker)
                            .create());
  llvm::orc::LLJIT& jit = *code_->jit;
  // Without SSE4, `floor` is a call into the C library.
  jit.getMainJITDylib().addGenerator(or_throw(
      llvm::orc::DynamicLibrarySearchGenerator::GetForCurrentProcess(jit.getDataLayout().getGlobalPrefix())));
  llvm::cantFail(jit.addIRModule({std::move(module), std::move(context)}));
  for (std::size_t i = 0; i < routines.size(); ++i) {
    functions_.push_back(
        llvm::jitTargetAddressToFunction<Function>(or_throw(jit.lookup(routine_name(i))).getAddress()));
  }
}

Program::~Program() = default;

}  // namespace ecosweep::jit
