"""The status page in headless Chromium. With SCREENSHOTS set to a folder, pictures of it are left there."""

import os

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from .harness.case import EndToEndTest
from .harness.incident import AWKWARD, DEAD_SERVER, ON_DEAD_SERVER, start_incident
from .harness.process import tool, wait_for

# Chromium's sandbox needs rights that containers lack. It can resolve no name, so it reaches only the daemon.
BROWSER_FLAGS = ["--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-proxy-server",
                 "--disable-background-networking", "--disable-component-update", "--hide-scrollbars",
                 "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
ZONE_NAMES = ".zones .name"


class PageTest(EndToEndTest):
    def start(self, more_zones=(), **settings):
        self.tree, self.daemon = start_incident(self, more_zones, **settings)
        options = webdriver.ChromeOptions()
        options.binary_location = tool("chromium")
        for flag in [*BROWSER_FLAGS, f"--user-data-dir={self.sandbox.folder('chromium')}"]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.browser = webdriver.Chrome(service=Service(tool("chromedriver")), options=options)
        self.sandbox.callback(self.browser.quit)

    def open(self, query=""):
        self.browser.get(f"http://{self.daemon.address}/{query}")
        wait_for("a heading", lambda: self.texts("h1"))

    def evaluate(self, expression, *arguments):
        return self.browser.execute_script(f"return {expression}", *arguments)

    def texts(self, selector):
        return self.evaluate("[...document.querySelectorAll(arguments[0])].map((e) => e.textContent)", selector)

    def wait_for_text(self, selector, text):
        wait_for(f"{text!r} in {selector}", lambda: text in " ".join(self.texts(selector)))

    def wait_for_zones(self, zones):
        wait_for(f"the zones {zones}", lambda: sorted(self.texts(ZONE_NAMES)) == zones)

    def click(self, selector):
        self.browser.find_element(By.CSS_SELECTOR, selector).click()

    def press(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def tab_to(self, text):
        for _ in range(60):
            self.press(Keys.TAB)
            if self.evaluate("document.activeElement.textContent") == text:
                return
        self.fail(f"the keyboard does not reach {text}")

    def emulate(self, scheme, width, height):
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia",
                                     {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                     {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})

    def test_from_the_overview_to_the_cause_and_the_cure_by_keyboard(self):
        self.start()
        self.open()
        self.assertEqual(self.texts("h1"), ["1 zone is down"])
        self.assertEqual(self.texts(".causes .name")[0], "shop.test")
        self.assertEqual(self.texts(".servers .name")[0], DEAD_SERVER[0])
        self.assertEqual(self.texts(ZONE_NAMES)[-1], "fine.test")
        self.tab_to(DEAD_SERVER[0])
        self.press(Keys.ENTER)
        self.wait_for_zones(ON_DEAD_SERVER)
        self.browser.back()
        wait_for("all zones", lambda: len(self.texts(ZONE_NAMES)) == 4)

        self.press("/", "SHOP")
        self.wait_for_zones(["shop.test"])
        self.tab_to("shop.test")
        self.press(Keys.ENTER)
        self.wait_for_text(".finding h3", "DS09_SOA_RRSIG_EXPIRED")
        self.wait_for_text("#health", "shop.test is down. The signature over")
        self.assertIn("CHAIN_BOGUS", self.texts('.link.broken[data-link="keys"] a'))
        self.assertEqual(self.texts(".addresses .name"), ["ns1.hoster.test", "ns2.hoster.test"])
        self.wait_for_text(".command code", "dig @127.53.")
        self.wait_for_text(".finding a[download]", "Evidence")

        self.assertIn(AWKWARD, self.texts(".label bdi"))
        self.wait_for_text(".ignored", "<b>no mail</b>")
        self.assertEqual(self.texts("main img, main b"), [])

        self.tree.set_signatures_expired("shop.test", False)
        self.tab_to("Check now")
        self.press(Keys.ENTER)
        self.wait_for_text(".timeline", "error cleared")
        self.wait_for_text("figcaption .trust", "secure")
        self.assertEqual(self.evaluate("document.activeElement.id"), "check-now")
        # Script errors, failed loads and breaches of the Content-Security-Policy would be here.
        self.assertEqual(self.browser.get_log("browser"), [])

        self.daemon.stop()
        self.evaluate('dispatchEvent(new Event("refresh"))')
        self.wait_for_text("#problems", "The daemon does not answer")
        self.assertEqual(self.texts("h1"), ["shop.test"])

    def test_paging_filters_and_the_token(self):
        token = self.sandbox.path / "token"
        token.write_text("a-token-of-some-length\n")
        self.start([f"missing{number}.test" for number in range(50)], api_token_file=str(token))
        self.open()
        self.assertEqual(set(self.texts(".zones .badge")), {"critical"})
        self.click("#next")
        self.wait_for_zones(sorted(["fine.test", "shop.test", *ON_DEAD_SERVER]))
        self.click('#choose-trust option[value="bogus"]')
        self.wait_for_zones(["shop.test"])

        self.open("?view=events")
        newest = self.texts(".timeline .what")
        self.click("#older")
        wait_for("older events", lambda: self.texts(".timeline .what") not in ([], newest))

        self.open("?zone=fine.test")
        for given, outcome in (("wrong", "missing or wrong"), ("a-token-of-some-length", "fine.test was checked")):
            self.click("#check-now")
            wait_for("the question", lambda: self.texts("dialog[open]"))
            self.press(given, Keys.ENTER)
            self.wait_for_text("#toast", outcome)

        self.browser.get(f"http://{self.daemon.address}/?zone=other.test")
        self.wait_for_text("#problems", "other.test is not watched here")

    def test_it_fits_a_phone_and_follows_the_colour_scheme(self):
        self.start()
        backgrounds = set()
        views = {"overview": "", "shop": "?zone=shop.test", "blog": "?zone=blog.test", "servers": "?view=servers",
                 "events": "?view=events"}
        for scheme, width in (("light", 1280), ("dark", 1280), ("dark", 360)):
            self.emulate(scheme, width, 1500)
            for name, query in views.items():
                self.open(query)
                if folder := os.environ.get("SCREENSHOTS"):
                    self.browser.save_screenshot(f"{folder}/{name}-{scheme}-{width}.png")
                self.assertLessEqual(self.evaluate("document.documentElement.scrollWidth"), width, name)
            backgrounds.add(self.evaluate("getComputedStyle(document.body).backgroundColor"))
        self.assertEqual(len(backgrounds), 2)
