"""The page, in a real browser the size of a phone."""

import sys
import unittest
from pathlib import Path

from rig import Rig, home, until

sys.path.append(str(Path(__file__).parents[1] / "report"))
from browser import Browser

NAME = '<img src=x onerror="document.title=1"></script>'
CHARTS = "document.querySelector('iframe')?.contentDocument?.querySelectorAll('.plot svg').length"


class Page(Rig):
    def test_it_shows_what_happens_and_why(self):
        model = home(
            name=NAME, service={"sources": {"meter.load": {"post": True, "max_age": "2h"}}}
        )
        model["devices"][NAME] = model["devices"].pop("battery")
        model["devices"]["house"]["power"] = "meter.load"
        model["forecasts"] = {"meter.load": {"method": "persistence"}}
        service = self.serve(model)
        service.post({"meter.load": "1000 W"})
        service.set_clock("2026-06-01T12:10")
        browser = Browser(self.folder / "profile")
        self.addCleanup(browser.close)
        address = f"http://127.0.0.1:{service.port}/"
        browser.open(address, width=360, height=700)

        def shows(words):
            until(lambda: words in browser.evaluate("document.body.innerText"), words)

        shows("Running")
        self.assertEqual(browser.each("h1") + browser.each(".devices span"), [NAME, NAME])
        self.assertEqual(browser.each(".devices p"), ["Charge 3 kW until 13:00"])
        shows("The plan next discharges at 13:00")
        self.assertEqual(
            browser.each(".sources li > *"), ["meter.load", "1 kW", "HTTP posts", "10 min ago"]
        )
        until(lambda: browser.evaluate(CHARTS), "the charts")
        self.assertEqual(browser.each("img"), [])
        self.assertLessEqual(browser.evaluate("document.documentElement.scrollWidth"), 360)

        # Four kWh at 0.1 have covered two hours. The rule would have paid 0.1 and 0.5.
        service.set_clock("2026-06-01T13:00")
        service.set_clock("2026-06-01T14:00")
        shows("against 0.60 under the self-consumption rule")
        self.assertEqual(browser.each(".figures p"), ["0.40 EUR", "0.20 EUR"])
        self.assertEqual(browser.problems, [])
        self.assertTrue(all(url.startswith((address, "data:")) for url in browser.requests))

        service.set_clock("2026-06-01T15:00")
        shows("Safe mode")
        shows("has given no value for over 2h")
        self.assertEqual(browser.each("iframe"), [])
        service.stop()
        shows("does not answer")


if __name__ == "__main__":
    unittest.main()
