// Debian's arm64 clients, under qemu-user.
#include "tests/support/compliance.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

TEST_CASE("The arm64 v4l2-compliance passes, bad pointers and all", "[arm64][library][clients]") {
    const Rig rig(Words{board_for_streaming("scaling")}, free_clock);
    const Compliance report({"-m", rig.media_path(), "-s3"}, "trixie-arm64");
    report.check_clean();
    report.check_plain_ok(rig.path("Capture"), {"invalid ioctls", "VIDIOC_EXPBUF", "blocking wait",
                                                "read/write", "MMAP", "USERPTR"});
}

TEST_CASE("The arm64 libcamera finds its IPA, in its own process or isolated",
          "[arm64][library][clients]") {
    const Rig rig(Words{"imx219"}, free_clock);
    // In a container that forbids namespaces, isolation fails as it does natively.
    const bool has_namespaces = execute({"unshare", "--user", "--net", "true"}).status == 0;
    for (const char* suite : {"trixie-arm64", "trixie-backports-arm64"})
        for (const bool isolated : {false, true}) {
            CAPTURE(suite, isolated);
            const Words command =
                Client(suite, "cam").command({"-c1", "-C2", "-swidth=320,height=240"});
            Launch launch{{"LIBCAMERA_LOG_LEVELS=IPAManager:0"}};
            if (isolated) launch.environment.emplace_back("LIBCAMERA_IPA_FORCE_ISOLATION=1");
            // libcamera gives its proxy two seconds to start, which a busy machine may not meet.
            Outcome outcome = execute(command, launch);
            for (int tries = 1; tries < 5 && outcome.err.find("Call timeout") != std::string::npos;
                 ++tries)
                outcome = execute(command, launch);

            CAPTURE(outcome.err);
            CHECK_THAT(outcome.err,
                       Has(isolated ? "Isolation of IPA module" : "signature is valid"));
            const bool has_ipa = outcome.err.find("ERROR") == std::string::npos;
            CHECK(has_ipa == (!isolated || has_namespaces));
            // Without its IPA, the software ISP is left out, and frames are raw.
            if (has_ipa) CHECK_THAT(outcome.out, Has("bytesused: 307200"));
        }
}

}  // namespace subdevsim::test
