"""Commands in processes of their own, as a user runs them."""

import contextlib
import subprocess
import sys
import time

import psutil


def wait_for(condition, seconds=120):
    """The first true value of `condition`. The limit only keeps a failure from hanging the tests."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return value


def last_run(client):
    """The flow run that started last. A deployment's scheduled runs have not started."""
    return max((run for run in client.read_flow_runs() if run.start_time), key=lambda run: run.start_time)


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Command:
    """`python -m module arguments` in the background, printing to `log`. It and its children end with the block."""

    def __init__(self, log, module, *arguments, **options):
        self._log = log
        with log.open("w") as file:
            command = [sys.executable, "-P", "-m", module, *map(str, arguments)]
            self.process = psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, **options)

    @property
    def printed(self):
        return self._log.read_text()

    def wait_to_print(self, text):
        wait_for(lambda: text in self.printed or self.process.poll() is not None)
        assert text in self.printed, self.printed

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            for process in [*self.process.children(recursive=True), self.process]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()


def prefect(*arguments, **options):
    command = [sys.executable, "-P", "-m", "prefect", *map(str, arguments)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=240, **options)
    assert done.returncode == 0, done.stdout + done.stderr
