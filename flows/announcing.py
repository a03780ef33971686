"""Tells people how a night ended: in status.json, and through Prefect's notification blocks."""

import inspect
import re
from pathlib import Path

from prefect.blocks.abstract import NotificationBlock
from prefect.blocks.core import Block
from prefect.client.schemas.objects import FlowRun
from prefect.logging.loggers import flow_run_logger
from prefect.utilities.asyncutils import run_coro_as_sync

from fleetplan.data.store.status import Status, has_status_of, write_status
from fleetplan.flows.locations import results_folder
from fleetplan.models.errors import InputError, InputFault

MOST_CHARACTERS = 1800  # a chat service may refuse more
_BREAK = "\N{ZERO WIDTH SPACE}"


def announce(run: FlowRun, status: Status, message: str, folder: Path | None = None) -> None:
    """For a run that was to write a dated folder, once. A failure to tell is logged, and never fails the night."""
    given = run.parameters
    if "scenario" not in given or not given.get("dated", True) or given.get("until", "report") != "report":
        return
    log = flow_run_logger(run)
    try:
        runs = results_folder(given["scenario"], given.get("out"))
        if has_status_of(runs, str(run.id)):
            return
        write_status(runs, status, message, folder, str(run.id))
    except (InputError, OSError) as error:
        log.warning("The status file was not written: %s", error)
    subject = _inert(f"fleetplan {status}: {Path(given['scenario']).name}")
    body = _inert(message[:MOST_CHARACTERS]) + ("\nThe run's page has the rest." if message[MOST_CHARACTERS:] else "")
    for name in given.get("notify") or []:
        try:
            _send(notification_block(name), subject, body)
        except Exception as error:  # its text may quote the block's secret address
            cause = error if isinstance(error, InputError) else type(error).__name__
            log.error("The notification %s was not sent: %s", name, cause)


def notification_block(name: str) -> NotificationBlock:
    try:
        block = Block.load(name, _sync=True)  # type: ignore[call-arg]
    except (KeyError, ValueError):
        block = None
    if not isinstance(block, NotificationBlock):
        fix = "Create one under Blocks in the Prefect UI, and give it as TYPE/NAME, such as slack-webhook/planning."
        raise InputError([InputFault(f"notify {name}", "the Prefect server has no such notification block", fix)])
    return block


def _send(block: NotificationBlock, subject: str, body: str) -> None:
    with block.raise_on_failure():
        sending = block.notify(body, subject)
        if inspect.iscoroutine(sending):
            run_coro_as_sync(sending)


def _inert(text: str) -> str:
    """A block may treat its text as HTML or Markdown, so users' names must not make tags, links or mentions."""
    text = text.replace("<", "\N{SINGLE LEFT-POINTING ANGLE QUOTATION MARK}")
    text = text.replace(">", "\N{SINGLE RIGHT-POINTING ANGLE QUOTATION MARK}")
    return re.sub(r"\](?=[(\[:])|@|:(?=//)|www(?=\.)|\{(?=\{)", rf"\g<0>{_BREAK}", text, flags=re.IGNORECASE)
