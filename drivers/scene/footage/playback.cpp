#include "drivers/scene/footage/playback.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace subdevsim {

class Playback::Player {
public:
    explicit Player(const Reel& reel) : reel_(reel), thread_([this] { run(); }) {}
    ~Player() {
        {
            const std::scoped_lock lock(mutex_);
            stopping_ = true;
        }
        changed_.notify_all();
        thread_.join();
    }

    u64 position() const { return position_; }
    bool is_idle() const { return Clock::now() - asked_at_.load() >= idle_limit; }

    Rows image_at(u64 position, Size size) {
        std::unique_lock lock(mutex_);
        position_ = position;
        size_ = size;
        asked_at_ = Clock::now();
        ++asked_;
        changed_.notify_all();
        if (!stalled_ && !changed_.wait_for(lock, patience, [&] { return answered_ == asked_; }))
            stalled_ = true;
        return image_;
    }

private:
    using Clock = std::chrono::steady_clock;

    void run() {
        const auto has_work = [&] { return stopping_ || answered_ != asked_; };
        std::unique_lock lock(mutex_);
        while (!stopping_) {
            if (!changed_.wait_for(lock, idle_limit, has_work)) {
                lock.unlock();
                decoder_ = nullptr;
                lock.lock();
                changed_.wait(lock, has_work);
            }
            if (!stopping_) answer(lock);
        }
        lock.unlock();
        decoder_ = nullptr;
    }

    void answer(std::unique_lock<std::mutex>& lock) {
        const u64 request = asked_;
        const u64 position = position_;
        const Size size = size_;
        const Clock::time_point start = Clock::now();
        lock.unlock();
        std::optional<Rows> image = decode(position, size);
        lock.lock();
        if (image) image_ = std::move(*image);
        if (image && Clock::now() - start < patience) stalled_ = false;
        answered_ = request;
        changed_.notify_all();
    }

    // The file may have changed since it was checked.
    std::optional<Rows> decode(u64 position, Size size) {
        try {
            if (!decoder_) decoder_ = reel_.make_decoder([this] { return stopping_ || is_idle(); });
            return decoder_(position, size);
        } catch (const std::exception&) {
            if (is_idle()) decoder_ = nullptr;
            return std::nullopt;
        }
    }

    const Reel& reel_;
    Reel::Decoder decoder_;  // only for the player's thread

    std::mutex mutex_;
    std::condition_variable changed_;
    u64 position_ = 0;
    Size size_;
    u64 asked_ = 0;
    u64 answered_ = 0;
    bool stalled_ = false;
    Rows image_ = reel_.first;
    std::atomic<Clock::time_point> asked_at_{Clock::now()};
    std::atomic<bool> stopping_ = false;
    std::thread thread_;
};

Playback::Playback(Reel reel) : reel_(std::move(reel)) {}
Playback::~Playback() = default;

Rows Playback::image_at(u64 position, Size size) {
    return position == 0 ? reel_.first : player_for(position).image_at(position, size);
}

// The nearest that has not passed the position; else a new one, or the one that has rested longest.
Playback::Player& Playback::player_for(u64 position) {
    constexpr size_t most_players = 4;
    const auto distance = [&](const std::unique_ptr<Player>& player) {
        return player->position() <= position ? position - player->position() : ~u64{0};
    };
    auto chosen = std::ranges::min_element(players_, {}, distance);
    if (players_.empty() || (reel_.sequential && (*chosen)->position() > position)) {
        if (players_.empty() || (players_.size() < most_players && !players_.front()->is_idle()))
            return *players_.emplace_back(std::make_unique<Player>(reel_));
        chosen = players_.begin();
    }
    std::rotate(chosen, chosen + 1, players_.end());
    return *players_.back();
}

}  // namespace subdevsim
