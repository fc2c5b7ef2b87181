#include "store/hdf5/attributes.hpp"

#include <array>
#include <vector>

#include "result/outcome.hpp"
#include "result/rule.hpp"

namespace ecosweep::store {
namespace {

template <typename T>
void put_coding(const H5::H5Object& object, std::span<const std::string_view> meanings, bool as_masks) {
  std::vector<T> values;
  std::string words;
  // Code 0 is `none`, which no attractor has.
  for (std::size_t code = as_masks ? 1 : 0; code < meanings.size(); ++code) {
    values.push_back(static_cast<T>(as_masks ? std::size_t{1} << code : code));
    words.append(words.empty() ? "" : " ").append(meanings[code]);
  }
  const hsize_t count = values.size();
  object.createAttribute(as_masks ? "flag_masks" : "flag_values", memory_type<T>(), H5::DataSpace(1, &count))
      .write(memory_type<T>(), values.data());
  // Of fixed length, which netCDF calls text: Octave cannot read a string of variable length.
  const H5::StrType text(H5::PredType::C_S1, words.size() + 1);
  object.createAttribute("flag_meanings", text, H5::DataSpace()).write(text, words);
}

std::optional<H5::Attribute> single_attribute(const H5::H5Object& object, const std::string& name,
                                              H5T_class_t kind) {
  if (!object.attrExists(name)) return std::nullopt;
  H5::Attribute attribute = object.openAttribute(name);
  if (attribute.getTypeClass() != kind || attribute.getSpace().getSimpleExtentNpoints() != 1)
    return std::nullopt;
  return attribute;
}

}  // namespace

void put_text(const H5::H5Object& object, const char* name, const std::string& text) {
  H5::StrType type(H5::PredType::C_S1, H5T_VARIABLE);
  type.setCset(H5T_CSET_UTF8);
  object.createAttribute(name, type, H5::DataSpace()).write(type, text);
}

void put_integer(const H5::H5Object& object, const char* name, std::int32_t value) {
  const H5::PredType& type = memory_type<std::int32_t>();
  object.createAttribute(name, type, H5::DataSpace()).write(type, &value);
}

void put_flags(const H5::H5Object& object, Coding coding) {
  constexpr std::array<std::string_view, 3> kSurvivors = {"none", "some", "all"};
  constexpr std::array<std::string_view, 2> kYesOrNo = {"no", "yes"};
  if (coding == Coding::outcome) put_coding<std::int8_t>(object, result::kOutcomeNames, false);
  if (coding == Coding::outcome_bits) put_coding<std::int32_t>(object, result::kOutcomeNames, true);
  if (coding == Coding::rule) put_coding<std::int8_t>(object, result::kRuleNames, false);
  if (coding == Coding::survivors) put_coding<std::int8_t>(object, kSurvivors, false);
  if (coding == Coding::yes_or_no) put_coding<std::int8_t>(object, kYesOrNo, false);
}

std::optional<std::string> get_text(const H5::H5Object& object, const std::string& name) {
  const auto attribute = single_attribute(object, name, H5T_STRING);
  if (!attribute) return std::nullopt;
  const H5::StrType type = attribute->getStrType();
  if (!type.isVariableStr()) {
    std::vector<char> letters(type.getSize() + 1);
    attribute->read(type, letters.data());
    return letters.data();
  }
  // The C++ API would make a string of the null pointer that stands for empty text.
  char* letters = nullptr;
  attribute->read(type, static_cast<void*>(&letters));
  std::string text = letters == nullptr ? "" : letters;
  H5free_memory(letters);
  return text;
}

std::optional<std::int32_t> get_integer(const H5::H5Object& object, const std::string& name) {
  const auto attribute = single_attribute(object, name, H5T_INTEGER);
  if (!attribute) return std::nullopt;
  std::int32_t value = 0;
  attribute->read(memory_type<std::int32_t>(), &value);
  return value;
}

}  // namespace ecosweep::store
