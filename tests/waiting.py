"""Waiting for conditions and for processes."""

import os
import time

import psutil
import pytest

PATIENCE = 60
"""Far longer than anything here should take: it turns a hang into a failure, and measures nothing."""

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def workers_of(process):
    children = [(child, child.as_dict(["cmdline"])["cmdline"] or []) for child in process.children()]
    return [child for child, command in children if "popen_loky" in " ".join(command)]


def assert_all_end(processes):
    until(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in processes))
