// RapidCheck properties with a fixed seed, so that a failure in CI can be repeated.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>

namespace goldpipe::test {

/// RC_PARAMS in the environment overrides the seed.
template <typename Property>
void expect_property(Property property) {
    ::setenv("RC_PARAMS", "seed=1 max_success=200", 0);
    EXPECT_TRUE(rc::check(property));
}

/// From `low` to `high`, both included, whatever RapidCheck's current size.
template <typename T>
T pick(T low, T high) {
    return *rc::gen::resize(100, rc::gen::inRange<T>(low, high + 1));
}

}  // namespace goldpipe::test
