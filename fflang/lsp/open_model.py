"""An open model: its latest text, and the checks that follow each edit."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from lsprotocol import types

from fflang.lsp.draft import Draft
from fflang.lsp.findings import have_changed
from fflang.lsp.hover import Known
from fflang.lsp.problems import problems
from fflang.lsp.revision import Revision
from fflang.lsp.worker import Worker

_T = TypeVar("_T")
_PAUSE_SECONDS = 0.15  # typing must rest this long before a check starts
_WAIT_SECONDS = 0.5  # an answer waits this long for the data, and then goes without
_WATCH_SECONDS = 1.0


class OpenModel:
    def __init__(
        self, revision: Revision, worker: Worker, publish: Callable[[types.PublishDiagnosticsParams], None]
    ) -> None:
        self.revision, self._worker, self._publish = revision, worker, publish
        self._thread = ThreadPoolExecutor(1)
        self._known = Known({}, False)
        self.recent_draft: Draft | None = None
        self._examined = asyncio.Event()
        self._checking = asyncio.create_task(self._check(revision))

    def change(self, revision: Revision) -> None:
        self._checking.cancel()
        self.revision, self._known = revision, self._known._replace(is_current=False)
        self._examined.clear()
        self._checking = asyncio.create_task(self._check(revision))

    def close(self) -> None:
        self._checking.cancel()
        self._publish(types.PublishDiagnosticsParams(self.revision.uri, []))

    async def read(self, work: Callable[[Revision], _T], revision: Revision | None = None) -> _T:
        """Work on a draft is done in turn, and is dropped if it is cancelled before then."""
        return await asyncio.wrap_future(self._thread.submit(work, revision or self.revision))

    async def known(self) -> Known:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._examined.wait(), _WAIT_SECONDS)
        return self._known

    async def _check(self, revision: Revision) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        while True:
            async with asyncio.TaskGroup() as group:
                group.create_task(self._examine(revision))
                await self.known()  # else the data's errors would vanish and come back at every edit
                is_partial = not self._examined.is_set()
                await self._report(revision)
            if is_partial:
                await self._report(revision)
            while not (revision.findings and have_changed(revision.findings.stamps)):
                await asyncio.sleep(_WATCH_SECONDS)
            self._known = self._known._replace(is_current=False)
            self._examined.clear()

    async def _examine(self, revision: Revision) -> None:
        revision.findings = found = await self._worker.examine(revision.job)
        if found.facts is not None:
            self._known = Known(found.facts, True)
        self._examined.set()

    async def _report(self, revision: Revision) -> None:
        self._publish(
            types.PublishDiagnosticsParams(revision.uri, await self.read(problems, revision), revision.version)
        )
        with suppress(Exception):  # it has just been reported
            self.recent_draft = await self.read(lambda revision: revision.draft, revision)
