#include "drivers/base/geometry.hpp"

#include "tests/support/test.hpp"

namespace subdevsim::test {

TEST_CASE("A size is fitted to a range, by each rounding", "[geometry]") {
    const SizeRange range{{16, 8}, {1024, 512}, 8};
    const auto fit = [&](Size size, Rounding how) { return to_string(range.fit(size, how)); };
    CHECK(fit({101, 99}, Rounding::down) == "96x96");
    CHECK(fit({101, 99}, Rounding::up) == "104x104");
    CHECK(fit({101, 99}, Rounding::nearest) == "104x96");
    for (const Rounding how : {Rounding::down, Rounding::up, Rounding::nearest}) {
        CHECK(fit({96, 96}, how) == "96x96");
        CHECK(fit({0, 0}, how) == "16x8");
        CHECK(fit({~0U, ~0U}, how) == "1024x512");
    }
    CHECK(range.contains({16, 512}));
    CHECK_FALSE(range.contains({20, 512}));
    CHECK_FALSE(range.contains({16, 520}));
    CHECK(to_string(range.within({100, 2000}).max) == "96x512");
    CHECK(to_string(range.within({4, 4}).min) == "4x4");
}

TEST_CASE("A rectangle shrinks, then moves, into its bounds", "[geometry]") {
    const Rect bounds{10, 20, {100, 50}};
    const auto clamp = [&](Rect rect, u32 step = 1) {
        return to_string(rect.clamped_to(bounds, step));
    };
    CHECK(clamp({15, 25, {10, 10}}) == "(15,25)/10x10");
    CHECK(clamp({15, 25, {10, 10}}, 2) == "(14,24)/10x10");
    CHECK(clamp({0, 65, {10, 10}}) == "(10,60)/10x10");
    CHECK(clamp({50, 50, {~0U, ~0U}}) == "(10,20)/100x50");
    CHECK(clamp({INT32_MAX, INT32_MIN, {10, 10}}) == "(100,20)/10x10");
    CHECK(Rect{INT32_MAX, 0, {~0U, 1}}.right() == 6442450942);
}

TEST_CASE("Sizes and fractions do their arithmetic", "[geometry]") {
    const Size size{640, 480};
    CHECK(to_string(size.shrunk_by(2, 4)) == "638x476");
    CHECK(to_string(size.bounded_to({600, 600})) == "600x480");
    CHECK(to_string(size.expanded_to({600, 600})) == "640x600");
    CHECK(Size{65536, 65536}.area() == 4294967296);
    CHECK(to_string(Fraction{1, 30}) == "1/30");
    CHECK(Fraction{1, 4}.value() == 0.25);
    CHECK_FALSE(Fraction{1, 0}.valid());
    CHECK_FALSE(Fraction{0, 1}.valid());
}

}  // namespace subdevsim::test
