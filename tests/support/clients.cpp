#include "tests/support/clients.hpp"

namespace subdevsim::test {

std::string suite_file(const std::string& suite, const std::string& path) {
    // CTest sets this where it promises to need no clients, even if they happen to be there.
    if (getenv("SUBDEVSIM_TEST_WITHOUT_CLIENTS"))
        throw std::runtime_error("this case uses a fetched client, so tag it [clients]");
    const fs::path file = fs::path(TEST_CLIENTS_DIR) / suite / path;
    if (!fs::exists(file))
        throw std::runtime_error(
            file.string() + " is missing; configure with -DSUBDEVSIM_CLIENTS=$(tools/dev clients)");
    return file;
}

bool ran_libcamera_07(const Outcome& outcome) {
    return outcome.err.find("libcamera v0.7.") != std::string::npos;
}

std::string Client::operator()(const Words& arguments) const {
    std::istringstream output(output_of(command(arguments)));
    std::string squeezed;
    for (std::string word; output >> word;) squeezed += (squeezed.empty() ? "" : " ") + word;
    return squeezed;
}

}  // namespace subdevsim::test
