"""The phone's addresses. They ask for no password, and every reply keeps the secret out of Referer headers."""

import json
import logging
from collections.abc import Awaitable, Callable
from functools import wraps

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Mount, Route, Router

from elv_core.errors import ElvError
from elv_core.language import Language, _, speaking
from elv_core.language.choice import default_language, language_named
from elv_core.office import Day, Office
from elv_core.office.clock import in_zone
from elv_core.office.reach import LINKS_PATH
from elv_core.web.bodies import body_of
from elv_core.web.driver.page import content_policy, notice_page, static, truck_page
from elv_core.web.driver.taps import Call
from elv_core.web.driver.truck_day import truck_day
from elv_core.web.driver.visits import answer, language_of
from elv_core.web.rate_limit import RateLimit

MOST_BYTES = 64_000
# With no service worker, the browser's own copy is what opens the link again with no signal.
_KEEP_THE_PAGE = {"Cache-Control": "private, max-age=172800"}

_log = logging.getLogger(__name__)


def phone_routes(office: Callable[[], Office]) -> list[BaseRoute]:
    """To serve beside the dashboard's pages, also where those are under a base path.

    The office is asked for at each visit, so that a damaged file stops neither the server nor its pages.
    """
    limit = RateLimit()

    def for_a_truck(
        serve: Callable[[Request, Day, str], Awaitable[Response]],
    ) -> Callable[[Request], Awaitable[Response]]:
        @wraps(serve)
        async def guarded(request: Request) -> Response:
            secret = request.path_params["secret"]
            try:
                if (link := await run_in_threadpool(lambda: office().opened_by(secret))) is None:
                    return _refusal(request, 404)
                day = await run_in_threadpool(office().day, link.days[0].key)
                return await serve(request, day, link.holder.name) if limit.allows(secret) else _refusal(request, 429)
            except ElvError:
                _log.exception("A phone could not be served")
                return _refusal(request, 503)

        return guarded

    @for_a_truck
    async def page(request: Request, day: Day, truck: str) -> Response:
        shown = await run_in_threadpool(truck_day, day, truck)
        return HTMLResponse(
            truck_page(shown, language_of(day, truck) or _phones_language(request)), headers=_headers() | _KEEP_THE_PAGE
        )

    @for_a_truck
    async def taps(request: Request, day: Day, truck: str) -> Response:
        received = 1000 * in_zone(office().clock(), day.setup.settings.time_zone).timestamp()
        try:
            if (body := await body_of(request, MOST_BYTES)) is None:
                return _refusal(request, 413)
            call = Call.model_validate(json.loads(body))
        except (ValueError, RecursionError):
            return _refusal(request, 400)
        return JSONResponse(await run_in_threadpool(answer, office(), day, truck, call, received), headers=_headers())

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
    return [Mount(LINKS_PATH, router), Mount("/{base:path}" + LINKS_PATH, router)]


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
