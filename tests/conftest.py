"""The rigs that scenario tests fly. Each fixture runs its test once for each of its rigs."""

import shutil

import pytest

from ardusoar_py.sim.sitl.process import find_arduplane

NO_SITL = pytest.mark.skipif(find_arduplane() is None, reason="there is no `arduplane` on PATH")


def _rigs(*names):
    on_sitl = [pytest.mark.sitl, NO_SITL]

    @pytest.fixture(params=[pytest.param(name, marks=on_sitl if "sitl" in name else []) for name in names])
    def fixture(request):
        from scenarios.rig import make_rig

        if request.param.startswith("lua"):
            pytest.importorskip("lupa", reason="running ardusoar.lua needs lupa")
        rig = make_rig(request.param)
        with rig.cleanup:
            yield rig

    return fixture


rig = _rigs("guided", "twin", "lua", "sitl-guided", "sitl-loiter")
either_rig = _rigs("guided", "lua", "sitl-guided")  # Use this where the kind of orbit matters little.
guided_rig = _rigs("guided", "sitl-guided")
script_rig = _rigs("twin", "lua", "sitl-loiter")
embedded_rig = _rigs("guided", "lua")  # Use this for what SITL cannot produce.
first_script_rig = _rigs("lua-first", "sitl-first")
sitl_rig = _rigs("sitl-guided", "sitl-loiter")


@pytest.fixture
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("no Chromium on PATH")
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)
