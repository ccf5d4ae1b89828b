"""Each way of ending a run, after which the same command carries on."""

import signal

import pytest

COMMAND = ("--set", "seed=2", "--", "chain1.txt")
# The run leads its process group, so a job finds it by `getpgrp`.
STOPPED = "Stopped. Repeat the command to carry on.\n"


@pytest.mark.parametrize(
    ("accident", "status", "message"),
    [
        ("os.killpg(0, signal.SIGINT)", 130, STOPPED),
        ("os.kill(os.getpgrp(), signal.SIGTERM)", 143, STOPPED),
        ("os.kill(os.getpgrp(), signal.SIGKILL)", -signal.SIGKILL, ""),
        ("os.kill(os.getpid(), signal.SIGKILL)", 1, "Error: draw was killed"),
        ("raise RuntimeError(f'cannot write: {os.strerror(errno.ENOSPC)}')", 1, "disk is full"),
    ],
)
def test_the_job_ends_and_then_resumes(project, accident, status, message):
    before = (project.out / "chain1.txt").read_text()
    # A job that outlived its run would hold the pipes open, and this call would time out.
    done = project.run(*COMMAND, TOY_ACCIDENT=accident)
    assert done.returncode == status
    assert message in done.stderr
    assert done.stderr.count("\n") == bool(message)
    assert (project.out / "chain1.txt").read_text() == before
    assert project.rebuilt(*COMMAND) == ["draw (chain=1)"]
    assert "resumed" in (project.out / "chain1.txt").read_text()
    assert not list(project.out.rglob("checkpoint-*"))
