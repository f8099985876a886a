// Android's reference counts, for the windows and buffers that start with android_native_base_t.
#pragma once

#include <atomic>
#include <memory>

#include "goldpipe/android/window.h"

namespace goldpipe::android {

/// Holds one of the object's own references, whoever made it.
template <typename T>
std::shared_ptr<T> retain(T* object) {
    object->common.incRef(&object->common);
    return {object, [](T* held) { held->common.decRef(&held->common); }};
}

/// The base of an `Abi` of ours. It is made with `new`, and handed to retain().
template <typename Abi, int Magic>
class Counted : public Abi {
public:
    Counted(const Counted&) = delete;
    Counted& operator=(const Counted&) = delete;

protected:
    Counted() : Abi{} {
        this->common = {.magic = Magic, .version = sizeof(Abi)};
        this->common.incRef = [](android_native_base_t* base) { ++from(base).references_; };
        this->common.decRef = [](android_native_base_t* base) {
            if (--from(base).references_ == 0) delete &from(base);
        };
    }
    virtual ~Counted() = default;

private:
    static Counted& from(android_native_base_t* base) {
        return static_cast<Counted&>(*reinterpret_cast<Abi*>(base));
    }

    std::atomic<int> references_ = 0;
};

}  // namespace goldpipe::android
