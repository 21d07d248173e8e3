#pragma once

#include <memory>

#include "engine/net/uv_clock.hpp"
#include "engine/rdap/http.hpp"

namespace zonewarden::rdap {

// libcurl on the libuv loop. It verifies certificates, and honours https_proxy, all_proxy and no_proxy.
// Its requests must end before it does.
class CurlHttp final : public Http {
public:
    explicit CurlHttp(UvClock& clock);
    ~CurlHttp() override;

    Task<HttpResponse> get(HttpRequest request) override;

private:
    class Multi;

    UvClock& clock_;
    std::unique_ptr<Multi> multi_;  // made by the first request
};

}  // namespace zonewarden::rdap
