#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <string>

#include "drivers/pixels/rows.hpp"

namespace subdevsim {

class Picture;
using PictureRef = std::shared_ptr<const Picture>;

// A recipe for an image. Drivers put recipes together on the engine's thread, which is cheap, and
// the render thread carries them out. The same recipe gives the same Picture for as long as
// someone holds it, so a step whose inputs have not changed since the last frame costs nothing.
class Picture {
public:
    // Equal to `under`, but for the piece at `place`.
    struct Patch {
        PictureRef under;
        PictureRef piece;
        Rect place;
    };

    // `make` is called with the arguments, and must depend on nothing else. It takes each picture
    // among them as an Image or as Rows, and gives either.
    template <class Make, class... Args>
    static PictureRef derive(Encoding encoding, Size size, Make make, const Args&... args) {
        static_assert(std::is_empty_v<Make>, "a recipe cannot capture");
        static const char recipe = 0;
        std::string key;
        append_key(key, &recipe);
        append_key(key, encoding);
        append_key(key, size);
        (append_key(key, args), ...);
        PictureRef picture = find(key);
        if (picture) return picture;
        (count_reader(args), ...);
        return intern(key, unique(encoding, size, [=] { return Rows(make(resolve(args)...)); }));
    }
    // For an image that no other recipe could give.
    static PictureRef unique(Encoding encoding, Size size, std::function<Rows()> make);
    // The piece must lie inside.
    static PictureRef patched(PictureRef under, PictureRef piece, s32 left = 0, s32 top = 0);
    // Takes a step that keeps the size and treats every block of 2x2 pixels alike. It is taken on a
    // patch and on what lies under it apart, so that only the part that has changed is done again.
    static PictureRef by_pieces(const PictureRef& input,
                                const std::function<PictureRef(const PictureRef&)>& step);

    Picture(Encoding encoding, Size size, std::function<Rows()> make);

    u64 id() const { return id_; }
    Encoding encoding() const { return encoding_; }
    Size size() const { return size_; }
    const std::optional<Patch>& patch() const { return patch_; }
    // Whoever is going to call rows() says so here. Recipes do that for their inputs.
    void add_reader() const { ++readers_; }

    // These two are only for the render thread. The image is kept. Rows are painted as they are
    // read and then forgotten, unless a second reader, in this frame or another, wants them too.
    const Image& image() const;
    Rows rows() const;

private:
    // A picture as an argument of `make`.
    struct Input {
        operator const Image&() const { return picture.image(); }
        operator Rows() const { return picture.rows(); }

        const Picture& picture;
    };

    static PictureRef find(const std::string& key);
    static PictureRef intern(const std::string& key, PictureRef picture);

    template <class T>
    static void count_reader(const T& /*value*/) {}
    static void count_reader(const PictureRef& input) { input->add_reader(); }

    template <class T>
    static void append_key(std::string& key, const T& value) {
        static_assert(std::has_unique_object_representations_v<T>);
        key.append(reinterpret_cast<const char*>(&value),
                   sizeof(T));  // NOLINT(bugprone-sizeof-expression)
    }
    static void append_key(std::string& key, const PictureRef& input) {
        append_key(key, input->id());
    }
    static void append_key(std::string& key, const std::string& text) { (key += text) += '\0'; }

    template <class T>
    static const T& resolve(const T& value) {
        return value;  // NOLINT(bugprone-return-const-ref-from-parameter): the recipe holds it
    }
    static Input resolve(const PictureRef& input) { return {*input}; }

    u64 id_;
    Encoding encoding_;
    Size size_;
    std::function<Rows()> make_;
    std::optional<Patch> patch_;
    mutable std::atomic<u64> readers_ = 0;
    mutable std::optional<Image> image_;
};

}  // namespace subdevsim
