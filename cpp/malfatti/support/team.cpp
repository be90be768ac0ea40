#include "malfatti/support/team.hpp"

#include <system_error>
#include <utility>

namespace malfatti {
namespace {

// Loops follow each other closely, and waking a thread takes as long as a part.
constexpr int kYieldsBeforeSleep = 300;

thread_local Team* current = nullptr;

}  // namespace

Team::Team(Index threads) : outer_(std::exchange(current, this)), vacancies_(threads - 1) {}

Team::~Team() {
  dismissed_ = true;
  announce();
  for (std::thread& member : members_) member.join();
  current = outer_;
}

void Team::share(Index parts, const std::function<void(Index)>& body) {
  if (current != nullptr) current->recruit(parts - 1);
  if (parts < 2 || current == nullptr || current->members_.empty() || current->loop_ != nullptr) {
    for (Index part = 0; part < parts; ++part) body(part);
    return;
  }
  Loop loop{parts, body};
  current->lead(loop);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void Team::recruit(Index wanted) {
  try {
    for (; vacancies_ > 0 && std::ssize(members_) < wanted; --vacancies_)
      members_.emplace_back([this] { help(); });
  } catch (const std::system_error&) {  // The work gets done however few take part.
    vacancies_ = 0;
  }
}

// It waits only for parts that have begun, so a member that has no core to run on costs nothing.
void Team::lead(Loop& loop) {
  std::unique_lock lock(mutex_);
  loop_ = &loop;
  lock.unlock();
  announce();
  take_parts(loop);
  lock.lock();
  loop_ = nullptr;
  lock.unlock();
  while (helping_ > 0) std::this_thread::yield();
}

void Team::help() {
  int heard = 0;
  while (true) {
    for (int turn = 0; turn < kYieldsBeforeSleep && announcements_ == heard; ++turn)
      std::this_thread::yield();
    announcements_.wait(heard);
    heard = announcements_;
    if (dismissed_) return;
    std::unique_lock lock(mutex_);
    Loop* const loop = loop_;
    if (loop == nullptr) continue;
    ++helping_;
    lock.unlock();
    take_parts(*loop);
    --helping_;
  }
}

void Team::take_parts(Loop& loop) {
  try {
    for (Index part = loop.next++; part < loop.parts; part = loop.next++) loop.body(part);
  } catch (...) {
    loop.next = loop.parts;
    const std::scoped_lock lock(mutex_);
    loop.failure = std::current_exception();
  }
}

void Team::announce() {
  ++announcements_;
  announcements_.notify_all();
}

}  // namespace malfatti
