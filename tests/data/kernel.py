"""Drives the installed kernel as JupyterLab would. Any failure ends it with a traceback."""

import queue

from jupyter_client.manager import start_new_kernel
from jupyter_client.session import Session

PATIENCE = 120
manager, client = start_new_kernel(kernel_name="inmost", startup_timeout=PATIENCE)


def send(code, cell=None, deleted=()):
    message = client.session.msg("execute_request", {"code": code, "silent": False})
    message["metadata"] = {"cellId": cell, "deletedCells": list(deleted)}
    client.shell_channel.send(message)
    return message["header"]["msg_id"]


def answer(request):
    """The content of the reply to a request."""
    while True:
        message = client.get_shell_msg(timeout=PATIENCE)
        if message["parent_header"]["msg_id"] == request:
            return message["content"]


def outputs(request):
    found = []
    while True:
        message = client.get_iopub_msg(timeout=PATIENCE)
        if message["parent_header"].get("msg_id") != request:
            continue
        if message["content"].get("execution_state") == "idle":
            return found
        if message["msg_type"] in ("display_data", "error"):
            found.append(message["content"].get("data", message["content"]))


def run(code, cell=None, deleted=(), status="ok"):
    request = send(code, cell, deleted)
    found = outputs(request)
    assert answer(request)["status"] == status, found
    return found


def text(found):
    return "".join(output.get("text/plain", "") for output in found)


try:
    run("rule a -> b\nrule f(X) ->\n", "rules", status="error")
    assert len(run("rule a -> b\nrule f(\n  X) -> X", "rules")) == 2
    run("start f(a)\nrun", "start")
    assert text(run("reach b", "question")).startswith("reachable")
    before = run("picture", "picture")[0]["image/svg+xml"]
    assert "color:" in run("states")[0]["text/html"] and "<table" in run("rules")[0]["text/html"]

    # A cell that runs again replaces what it did, and names what is stale.
    changed = text(run("ops b:0\nrule a -> c\nrule f(X) -> X", "rules"))
    assert "out of date" in changed and "[4]  reach b   was reachable, and is now unreachable" in changed
    assert "2 rules" in text(run("rules"))
    assert run("picture", "picture")[0]["image/svg+xml"] != before
    error = run("rule a ->", "rules", status="error")[0]
    assert error["evalue"].startswith("expected") and error["traceback"]
    assert "had failed" in text(run("rule a -> b\nrule f(X) -> X", "rules"))
    run("rule b -> d", "extra")
    assert "2 rules" in text(run("rules", deleted=["extra"]))
    assert run("note Is $x < 1$?")[0]["text/markdown"] == "Is $x\\lt 1$?"

    completions = answer(client.complete("note σ\nstrat", 12))
    assert (completions["matches"], completions["cursor_start"]) == (["strategy"], 7)
    assert "resolve N" in answer(client.inspect("step\nresolve 1", 8))["data"]["text/plain"]
    assert answer(client.is_complete("rule f("))["status"] == "incomplete"

    # A message with a wrong signature is dropped.
    forger = Session(key=b"wrong")
    forger.send(client.shell_channel.socket, "execute_request", {"code": "rule b -> e", "silent": False})
    assert "2 rules" in text(run("rules"))

    run("rule count(X) -> count(s(X))\nstart count(a)\nset time off\nset size off")
    request = send("run\nrule b -> e")
    while True:
        manager.interrupt_kernel()
        try:
            if client.get_shell_msg(timeout=0.1)["parent_header"]["msg_id"] == request:
                break
        except queue.Empty:
            pass
    assert "3 rules" in text(run("rules"))

    manager.restart_kernel()
    client.wait_for_ready(timeout=PATIENCE)
    assert "no cells" in text(run("history"))
finally:
    client.stop_channels()
    manager.shutdown_kernel()
