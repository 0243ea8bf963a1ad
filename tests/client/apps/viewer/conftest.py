"""`frametree view` as a child process, and a headless browser to open its page."""

import http.client
import json
import os
import select
import shutil
import subprocess
import sys
from urllib.parse import urlencode, urlsplit

import pytest
from harness import BIN, PATIENCE, clean_environment, wait_until

CHROMIUM_FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--enable-unsafe-swiftshader",  # WebGL without a GPU
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
]


class Viewer:
    def __init__(self, server, *flags, listen="127.0.0.1:0", view=(), **environment):
        """`flags` go before the word "view", and `view` after it."""
        command = [BIN / "frametree", *(["-s", server] if server else []), *flags, "view", *view]
        self.process = subprocess.Popen(
            command + (["--listen", listen] if listen else []), text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=clean_environment(**environment),
        )
        ready = select.select([self.process.stdout], [], [], PATIENCE)[0]
        line = self.process.stdout.readline() if ready else ""
        assert line, self.stop()
        self.url = line.split()[-1]
        self.parts = urlsplit(self.url)

    def stop(self):
        """Returns the exit status and stderr."""
        self.process.terminate()
        try:
            errors = self.process.communicate(timeout=PATIENCE)[1]
            return self.process.returncode, errors
        finally:
            self.process.kill()

    def request(self, path="", method="GET", body=None, **headers):
        """The response, with its `body`. A path without a leading slash is relative to the page."""
        connection = http.client.HTTPConnection(self.parts.netloc, timeout=PATIENCE)
        try:
            whole = path if path.startswith("/") else self.parts.path + path
            connection.request(method, whole, body, headers=headers)
            response = connection.getresponse()
            response.body = response.read()
            return response
        finally:
            connection.close()

    def ask(self, question, **query):
        return json.loads(self.request(f"api/{question}?{urlencode(query)}").body)


@pytest.fixture
def start_viewer():
    """Starts viewers. Each that the test did not stop must exit with 0."""
    started = []

    def start(*arguments, **options):
        started.append(Viewer(*arguments, **options))
        return started[-1]

    yield start
    ended = [viewer.stop() for viewer in started if viewer.process.returncode is None]
    assert [end for end in ended if end[0] != 0] == []


@pytest.fixture
def viewer(daemon, start_viewer):
    return start_viewer(daemon.address)


@pytest.fixture(scope="session")
def assimp():
    if subprocess.run(["pkg-config", "--exists", "assimp"]).returncode != 0:
        pytest.skip("needs libassimp-dev")


@pytest.fixture
def token_file(tmp_path):
    path = tmp_path / "token"
    path.write_text("a-secret-that-no-browser-sees")
    path.chmod(0o600)
    return path


@pytest.fixture
def locked(start_daemon, token_file):
    """A daemon that needs the token, and holds `base` at (3, 4, 0) in `map`."""
    daemon = start_daemon("--token-file", token_file)
    rpc = daemon.connect()
    rpc.call("hello", {"token": token_file.read_text()})
    rpc.call("set", [{"frame": "base", "parent": "map", "translation": [3, 4, 0]}])
    return daemon


@pytest.fixture
def isolated(request):
    """True inside a network namespace that has only loopback. Outside of one it runs the test again
    in there, and is False."""
    if os.environ.get("VIEWER_TEST_ISOLATED"):
        return True
    enter = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    if not shutil.which("unshare") or subprocess.run([*enter, "true"]).returncode != 0:
        pytest.skip("cannot make a network namespace: needs unshare and ip")
    done = subprocess.run(
        [*enter, sys.executable, "-m", "pytest", f"{request.path}::{request.node.name}"],
        env={**os.environ, "VIEWER_TEST_ISOLATED": "1"}, capture_output=True, text=True,
        timeout=8 * PATIENCE,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    if "SKIPPED" in done.stdout:
        pytest.skip(done.stdout[done.stdout.index("SKIPPED"):].splitlines()[0])
    return False


@pytest.fixture(scope="session")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver", reason="needs python3-selenium")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("needs chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in CHROMIUM_FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    service = webdriver.chrome.service.Service(driver)
    with webdriver.Chrome(service=service, options=options) as session:
        yield session


class Page:
    def __init__(self, browser):
        self.browser = browser
        self.run = browser.execute_script
        self.resize(1400, 900)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def open(self, url, **chosen):
        self.browser.get(f"{url}#{urlencode(chosen)}")

    def slide(self, selector, value):
        """Moves a slider, as the browser does when it is dragged."""
        self.run("arguments[0].value = arguments[1];"
                 "arguments[0].dispatchEvent(new Event('input', {bubbles: true}))",
                 self.find(selector), value)

    def find(self, selector):
        return wait_until(lambda: self.browser.find_elements("css selector", selector), selector)[0]

    def texts(self, selector):
        """Of the elements that are shown."""
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".filter(e => e.offsetParent).map(e => e.textContent)", selector)

    def expect(self, selector, *texts):
        """Waits until the selector shows exactly these texts."""
        try:
            wait_until(lambda: self.texts(selector) == list(texts))
        except AssertionError:
            assert self.texts(selector) == list(texts)

    def expect_part(self, selector, part):
        wait_until(lambda: part in "".join(self.texts(selector)), f"{part!r} in {selector}")

    def scene(self, expression):
        """Evaluates JavaScript over `scene`, once the next paint is done."""
        return self.run("return import('./main.js').then(async ({scene}) => {"
                        f"await new Promise(requestAnimationFrame); return {expression};}})")

    def pixel(self, frame):
        """Where the frame is drawn, as [x, y] in the view."""
        found = f"scene.bodies.get({json.dumps(frame)})?.pixel"
        pixel = wait_until(lambda: self.scene(f"{found}?.depth ? {found} : null"), frame)
        return [pixel["x"], pixel["y"]]


@pytest.fixture
def page(browser):
    """No script may fail. A request may: that is how a refusal arrives."""
    yield Page(browser)
    browser.get("about:blank")
    assert [entry for entry in browser.get_log("browser")
            if entry["level"] == "SEVERE" and entry["source"] != "network"] == []
