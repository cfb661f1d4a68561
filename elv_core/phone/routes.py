"""The phone's addresses. They ask for no password, and every reply keeps the secret out of Referer headers."""

import json
import logging
import time
from collections.abc import Awaitable, Callable
from functools import wraps
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Mount, Route, Router

from elv_core.errors import ElvError
from elv_core.language import Language, _, speaking
from elv_core.language.choice import default_language, language_named
from elv_core.phone.office import Link, Office
from elv_core.phone.page import content_policy, notice_page, static, truck_page
from elv_core.phone.rate_limit import RateLimit
from elv_core.phone.taps import Call
from elv_core.workdays.facts.truck_links import TRUCK_PATH

MOST_BYTES = 64_000
# With no service worker, the browser's own copy is what opens the link again with no signal.
_KEEP_THE_PAGE = {"Cache-Control": "private, max-age=172800"}

_log = logging.getLogger(__name__)


def phone_routes(folder: Path | None = None) -> list[BaseRoute]:
    """To serve beside the dashboard's pages, also where those are under a base path."""
    office, limit = Office(folder), RateLimit()

    def for_a_truck(serve: Callable[[Request, Link], Awaitable[Response]]) -> Callable[[Request], Awaitable[Response]]:
        @wraps(serve)
        async def guarded(request: Request) -> Response:
            secret, request.state.received = request.path_params["secret"], 1000 * time.time()
            try:
                if (link := await run_in_threadpool(office.link, secret)) is None:
                    return _refusal(request, 404)
                return await serve(request, link) if limit.allows(secret) else _refusal(request, 429)
            except ElvError:
                _log.exception("A phone could not be served")
                return _refusal(request, 503)

        return guarded

    @for_a_truck
    async def page(request: Request, link: Link) -> Response:
        day, language = await run_in_threadpool(office.opening, link)
        return HTMLResponse(truck_page(day, language or _phones_language(request)), headers=_headers() | _KEEP_THE_PAGE)

    @for_a_truck
    async def taps(request: Request, link: Link) -> Response:
        try:
            if (body := await _body(request)) is None:
                return _refusal(request, 413)
            call = Call.model_validate(json.loads(body))
        except (ValueError, RecursionError, ClientDisconnect):
            return _refusal(request, 400)
        return JSONResponse(
            await run_in_threadpool(office.answer, link, call, request.state.received), headers=_headers()
        )

    async def worker(request: Request) -> Response:
        return Response(static("worker.js"), media_type="text/javascript", headers=_headers())

    async def nothing(request: Request) -> Response:
        return _refusal(request, 404)

    routes = [
        Route("/worker.js", worker),
        Route("/{secret}", page),
        Route("/{secret}/taps", taps, methods=["POST"]),
        Route("/{rest:path}", nothing, methods=["GET", "POST"]),
    ]
    router = Router(routes, redirect_slashes=False)
    return [Mount(TRUCK_PATH, router), Mount("/{base:path}" + TRUCK_PATH, router)]


async def _body(request: Request) -> bytes | None:
    """None as soon as it is too long, whatever length it claimed."""
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            return None
    return body


def _phones_language(request: Request) -> Language:
    tags = request.headers.get("Accept-Language", "").split(",")
    return next(filter(None, map(language_named, tags)), default_language())


def _refusal(request: Request, status: int) -> Response:
    headers = _headers() | ({"Retry-After": "10"} if status in (429, 503) else {})
    if request.method == "POST":
        return JSONResponse({"gone": status == 404}, status, headers)
    with speaking(_phones_language(request)):
        if status == 404:
            advice = _("It may have expired or been replaced. Ask the office for today's link.")
            return HTMLResponse(notice_page(_("This link does not work"), advice), status, headers)
        return HTMLResponse(
            notice_page(_("The office cannot be reached"), _("Try again in a minute.")), status, headers
        )


def _headers() -> dict[str, str]:
    return {
        "Cache-Control": "no-store",
        "Content-Security-Policy": content_policy(),
        "Referrer-Policy": "no-referrer",
        "X-Content-Type-Options": "nosniff",
        "X-Robots-Tag": "noindex",
    }
