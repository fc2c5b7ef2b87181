#include "text/text.hpp"

#include "model/parsing.hpp"

namespace ecosweep::text {
namespace {

using testing::HasSubstr;

template <typename Unit>
std::string wide_bytes(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i)
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
  }
  return bytes;
}

TEST(Text, EveryEncodingGivesTheSameText) {
  const std::string clean = "x' = µ·𝑥\n# été\n";
  EXPECT_EQ(decode_text("\xEF\xBB\xBF" + clean, "file"), clean);
  EXPECT_EQ(decode_text("x' = µ·𝑥\r\n# été\r", "file"), clean);
  for (const bool big : {false, true}) {
    EXPECT_EQ(decode_text(wide_bytes<char16_t>(u"\uFEFFx' = µ·𝑥\r\n# été\r\n", big), "file"), clean);
    EXPECT_EQ(decode_text(wide_bytes<char16_t>(u"x' = µ·𝑥\n# été\n", big), "file"), clean);
    EXPECT_EQ(decode_text(wide_bytes<char32_t>(U"\uFEFFx' = µ·𝑥\n# été\n", big), "file"), clean);
  }
}

TEST(Text, Windows1252IsReadEvenWhereItLooksLikeUtf8) {
  EXPECT_EQ(decode_text("x\x92 = \xB5 \x96 x\xB2 \x80\x9F", "file"), "x’ = µ – x² €Ÿ");
  EXPECT_EQ(decode_text("r\xA0\xD7\xA0x", "file"), "r\u00A0×\u00A0x");
}

TEST(Text, AStrayByteDoesNotSpoilUtf8) { EXPECT_EQ(decode_text("α β # \xE9", "file"), "α β # é"); }

TEST(Text, WhatIsNotTextIsNamed) {
  using namespace std::string_literals;
  EXPECT_THAT(model::refusal_of([] { decode_text("\x89HDF\r\n\x1A\n\0\0"s, "a.h5"); }),
              HasSubstr("result file"));
  EXPECT_THAT(model::refusal_of([] { decode_text("PK\3\4\24\0\6\0\10\0\0\0"s, "a"); }),
              HasSubstr("spreadsheet"));
  EXPECT_THAT(model::refusal_of([] { decode_text("\xFF\xFEx\0y"s, "a"); }), HasSubstr("cut short"));
}

TEST(Text, NamesCompareAsInPython) {
  EXPECT_EQ(normal_name("\u00B5"), normal_name("\u03BC"));
  EXPECT_EQ(normal_name("e\u0301"), "é");
  EXPECT_EQ(normal_name("x₁"), "x1");
  EXPECT_EQ(caseless_name("Δx"), "δx");
  EXPECT_EQ(name_length("x²"), 1);
  for (const char* name : {"_a", "K_1", "λ", "猎物"}) EXPECT_TRUE(is_name(name)) << name;
  for (const char* other : {"", "1a", "a b", "a.b", "a·b", "xʹ"}) EXPECT_FALSE(is_name(other)) << other;
}

TEST(Text, OnlyNearWordsAreSuggested) {
  const std::vector<std::string> words{"K", "r", "alpha", "tolerance", "samples"};
  EXPECT_EQ(nearest_word("k", words), "K");
  EXPECT_EQ(nearest_word("alhpa", words), "alpha");
  EXPECT_EQ(nearest_word("tol", words), "tolerance");
  EXPECT_EQ(nearest_word("q", words), std::nullopt);
  EXPECT_EQ(did_you_mean("sample", words), "Did you mean `samples`?");
  EXPECT_EQ(did_you_mean("colour", words, "No idea."), "No idea.");
}

TEST(Source, AMessageQuotesTheLineAndCountsCharacters) {
  const Place place = Place::at(make_source("a.toml", "first\nα\t= βx\n"), 2, 6);
  EXPECT_EQ(message_at(place, "cause", "Mend."), "a.toml:2:6: cause\n  2 | α = βx\n    |      ^\nMend.");
  EXPECT_EQ(message_at({}, "cause", "Mend."), "cause\nMend.");
}

TEST(Source, ALongLineIsCutAroundThePlace) {
  const Place place{make_source("file", model::repeated("é", 5000) + "!" + model::repeated("é", 5000)),
                    10000};
  EXPECT_EQ(place.where(), "file:1:5001");
  EXPECT_THAT(place.quoted(), testing::AllOf(HasSubstr("| ...é"), HasSubstr("é!é"), HasSubstr("é...")));
  EXPECT_LT(place.quoted().size(), 400);
}

TEST(Source, PlacesAreFoundThroughEveryKindOfTomlString) {
  struct Case {
    std::string toml, value, where;
  };
  for (const auto& [toml, value, where] :
       std::vector<Case>{{R"(k = "ab!")", "ab!", "file:1:8"},
                         {R"(k = 'a\n!')", R"(a\n!)", "file:1:9"},
                         {R"(k = "a\n\u03B1!")", "a\nα!", "file:1:15"},
                         {"k = \"\"\"\na\\\n   b\n !\"\"\"", "ab\n !", "file:4:2"},
                         {"k = '''\na\n!'''", "a\n!", "file:3:1"},
                         {"k = a!", "a!", "file:1:6"}}) {
    const Passage passage = Passage::of_string({make_source("file", toml), 4}, value);
    EXPECT_EQ(passage.place(value.find('!')).where(), where) << toml;
  }
}

TEST(Source, FilesThatCannotBeReadAreRefused) {
  EXPECT_THAT(model::refusal_of([] { read_source(ECOSWEEP_SOURCE_DIR "/absent"); }),
              HasSubstr("absent: cannot read"));
  EXPECT_THAT(model::refusal_of([] { read_source(ECOSWEEP_SOURCE_DIR); }), HasSubstr("cannot read"));
  EXPECT_THAT(model::refusal_of([] { read_source("/dev/zero"); }), HasSubstr("limit of 16 MiB"));
}

}  // namespace
}  // namespace ecosweep::text
