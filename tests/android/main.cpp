// android_tests [shm|unix|tcp]

#include "tests/support/machine.h"

namespace goldpipe::test {

static Machine* the_machine = nullptr;

Machine& machine() {
    return *the_machine;
}

}  // namespace goldpipe::test

int main(int argc, char** argv) {
    using namespace goldpipe;
    testing::InitGoogleTest(&argc, argv);
    const Transport transport =
        Address::parse(std::string(argc > 1 ? argv[1] : "shm") + ":any:0").transport;
    test::Machine machine(test::kDisplay, transport);
    test::the_machine = &machine;
    return RUN_ALL_TESTS();
}
