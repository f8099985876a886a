// Every line that a connection has open. If one of them fails, all are lost together.
#pragma once

#include <atomic>
#include <list>
#include <mutex>

#include "transport/client/line.h"
#include "transport/system/file_identity.h"

namespace goldpipe::guest {

/// Any thread may call anything. It must outlive its lines.
class OpenLines {
public:
    /// The result's pipe is no cancellation point, and its failure is a loss unless it was hung up
    /// from this end. A line that has only a lifeline is watched until this goes.
    client::Line watch(client::Line line);

    /// Ends the waits on every line. A renderer that is still there then frees what they held.
    void lose();
    [[nodiscard]] bool is_lost() const { return is_lost_; }

    /// A program that is done with EGL may close every descriptor, and use the numbers again. If
    /// any of ours has gone that way, this forgets it and loses the rest.
    void check_descriptors();
    /// In a forked child, with the lock held: closes the copies, so that the host still notices
    /// when the parent dies.
    void disown();

    std::mutex mutex;  ///< Guards the list. Nothing waits for the host under it.

private:
    class WatchedPipe;

    struct Entry {
        Descriptor* lifeline;
        Pipe* pipe;
        FileIdentity file;
    };

    std::list<Entry> entries_;
    std::atomic<bool> is_lost_ = false;
};

}  // namespace goldpipe::guest
