import socket
import sys
import time
from pathlib import Path

import psutil
import pytest

import variates
from tests.support.code import mark_of, needs_sandbox
from variates.runtime import work
from variates.scripts import sandbox
from variates.scripts.documents import read_document
from variates.scripts.script import Script


def loaded(code, seconds=10, name="a.py", private=()):
    """Each statement's trouble, and the output."""
    needs_sandbox(name)
    with Script(read_document(name, code), {}, 1, private) as script:
        script.read()
        script.load(seconds, [each for statement in script.statements for each in statement.parsed.assigns])
        return [each.trouble and each.trouble.kind for each in script.statements], script.output


def test_it_sees_no_file_of_ours_and_writes_none(tmp_path, monkeypatch):
    monkeypatch.setenv("VARIATES_API_KEYS", "a-secret")
    (secret := tmp_path / "key.R").write_text("42")
    secret.chmod(0o666)
    inside = Path(pytest.__file__)  # among the packages, which it does see
    unseen = [secret, Path(variates.__file__), Path(__file__), Path.home() / ".profile", inside]
    places = [tmp_path / "new", "/usr/new", "/new", "/dev/new", "/given/new", Path(sys.prefix, "lib/new")]
    code = "".join(f"assert open({str(path)!r}).read()\n" for path in unseen)
    code += "".join(f"open({str(path)!r}, 'w')\n" for path in places)
    code += (
        "open('mine.txt', 'w')\nimport os\nprint(os.environ, [p for p in os.listdir('/proc') if p.isdigit()])"
    )
    troubles, output = loaded(code, private=[inside])
    assert all(troubles[:-3]) and not any(troubles[-3:]), troubles
    assert "a-secret" not in output and output.endswith("['1', '2']\n")
    assert [path.name for path in tmp_path.iterdir()] == ["key.R"]


def test_it_cannot_reach_a_listener_on_loopback():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        code = f"import socket\nsocket.create_connection({listener.getsockname()}, 2)"
        assert loaded(code)[0] == [None, "file"]
        with work.locally(sandbox="none"):  # so the test can fail
            assert loaded(code)[0] == [None, None]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "kinds"),
    [
        ("while True: pass", {"time"}),
        ("time.sleep(600)", {"waiting"}),
        ("x = [b'x' * 2**24 for _ in range(10**4)]; time.sleep(9)", {"memory"}),
        ("while True: print('x' * 10**6)", {"output"}),
        ("for i in range(10**3): open(str(i), 'wb').write(bytes(2**24))", {"file"}),
        ("for i in range(500): subprocess.Popen(['sleep', '987'])", {"file", "processes"}),
        ("os._exit(0)", {"crash"}),
        ("os.kill(os.getpid(), 19)", {"waiting"}),
    ],
)
def test_a_statement_past_a_limit_is_stopped_and_the_rest_is_run(statement, kinds):
    seconds = 1 if kinds & {"time", "waiting"} else 20
    with work.locally(max_script_bytes=2**28):
        troubles, output = loaded(
            f"import os, subprocess, time\nif True:\n  {statement}\nprint('after')", seconds
        )
    assert (troubles[1] in kinds, troubles[2], output.endswith("after\n")) == (True, None, True), troubles


@pytest.mark.parametrize("kind", ["bubblewrap", "user"])
def test_no_process_outlives_the_script(kind):
    if kind == "user" and psutil.Process().uids().effective:
        pytest.skip("Only root can become another user")
    with work.locally(sandbox=kind):
        troubles, output = loaded("system('setsid -f sleep 98765 > /dev/null'); system('id -u')", name="a.R")
    assert troubles == [None, None] and int(output) != 0
    time.sleep(0.2)
    assert not [
        each for each in psutil.process_iter(["cmdline"]) if each.info["cmdline"] == ["sleep", "98765"]
    ]


def test_with_no_bubblewrap_nothing_is_run(monkeypatch, tmp_path):
    needs_sandbox()
    monkeypatch.setenv("PATH", str(tmp_path))
    sandbox._bubblewrap.cache_clear()
    assignment = {"exercise": [{"name": "a", "variable": "x", "answer": 1}]}
    files = {"a.py": f"open({str(tmp_path / 'ran')!r}, 'w')\nx = 1"}
    with pytest.raises(variates.InvalidRequest, match="--no-sandbox"):
        variates.mark(assignment, files)
    assert not list(tmp_path.iterdir())
    with work.locally(sandbox="none"):
        assert variates.mark(assignment, files).score == 1


def test_another_user_is_no_sandbox_for_a_file_that_all_may_read():
    if psutil.Process().uids().effective:
        pytest.skip("Only root can become another user")
    with work.locally(sandbox="user"), pytest.raises(sandbox.NoSandbox, match="chmod 700"):
        sandbox.require_sandbox([Path("/etc/passwd")])


def test_a_forged_reply_is_only_data():
    marker = "open('/proc/self/cmdline', 'rb').read().split(bytes(1))[-2]"
    code = f"import os\nx = 1\nos.write(1, {marker} + b'[[\\n')"
    assert mark_of({"variable": "x", "answer": 1}, {"a.py": code}).status == "passed"
