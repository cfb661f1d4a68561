"""The phones' addresses. They ask for no password, and every reply keeps the secret out of Referer headers."""

import json
import logging
from collections.abc import Awaitable, Callable
from typing import get_args

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Mount, Route, Router

from elv_core.errors import ElvError, InputError
from elv_core.language import Language, _, speaking
from elv_core.language.choice import default_language, language_named
from elv_core.office import Office, photos
from elv_core.office.reach import LINKS_PATH, OUR_HEADER, take_visit
from elv_core.office.telling.verbs import STOP_PATH
from elv_core.web.bodies import body_of
from elv_core.web.links.page import content_policy, icon, notice_page, phone_page, static
from elv_core.web.links.taps import Call
from elv_core.web.links.visits import Visit
from elv_core.web.rate_limit import RateLimit

MOST_BYTES = 64_000
WRONG_AT_ONCE, WRONG_A_SECOND = 30, 0.5
# With no service worker, the browser's own copy is what opens the link again with no signal.
_KEEP_THE_PAGE = {"Cache-Control": "private, max-age=172800"}

Endpoint = Callable[[Request], Awaitable[Response]]

_log = logging.getLogger(__name__)


def phone_routes(office: Callable[[], Office]) -> list[BaseRoute]:
    """To serve beside the dashboard's pages, also where those are under a base path, or on a port of their own.

    The office is asked for at each visit, so that a damaged file stops neither the server nor its pages.
    """
    # Behind a tunnel all phones share an address. So a right secret has its own count, and all wrong ones share one.
    right, wrong = RateLimit(), RateLimit(burst=WRONG_AT_ONCE, a_second=WRONG_A_SECOND)

    async def unknown(request: Request) -> Response:
        return _refusal(request, 404 if wrong.allows("") else 429)

    def visit_by(secret: str) -> Visit | None:
        return Visit(office(), opened) if (opened := office().opened_by(secret)) else None

    def guarded(serve: Callable[[Request, Visit], Awaitable[Response]]) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            secret = request.path_params["secret"]
            if (visit := await run_in_threadpool(visit_by, secret)) is None:
                return await unknown(request)
            return await serve(request, visit) if right.allows(secret) else _refusal(request, 429)

        return _patient(endpoint)

    async def check(request: Request) -> Response:
        if not await run_in_threadpool(lambda: take_visit(office().store, request.path_params["secret"])):
            return await unknown(request)
        with speaking(_phones_language(request)):
            page = notice_page(_("This phone reaches the office"), _("The drivers’ and brokers’ links will open too."))
        return HTMLResponse(page, headers=_headers())

    async def stop(request: Request) -> Response:
        """It takes a button, since mail servers open the links in a message to check them."""
        if not (notice := await run_in_threadpool(lambda: office().notice_with(request.path_params["secret"]))):
            return await unknown(request)
        if request.method == "POST":
            await run_in_threadpool(office().stop_notices, notice.marks)
        with speaking(_phones_language(request)):
            if await run_in_threadpool(office().has_stopped_notices, notice.marks):
                page = notice_page(_("Notices are stopped"), _("To get them again, tell our office."))
            else:
                advice = _("You will no longer be told when we expect to come. Your pickups do not change.")
                page = notice_page(_("Pickup notices"), advice, _("Stop these notices"))
        return HTMLResponse(page, headers=_headers())

    routes = [
        Route("/worker.js", _file(lambda: static("worker.js"), "text/javascript")),
        Route("/icon.png", _file(icon, "image/png")),
        Route("/check/{secret}", _patient(check), methods=["GET", "POST"]),
        Route(STOP_PATH + "/{secret}", _patient(stop), methods=["GET", "POST"]),
        Route("/{secret}", guarded(_page)),
        Route("/{secret}/taps", guarded(_taps), methods=["POST"]),
        Route("/{secret}/photos", guarded(_photo), methods=["POST"]),
        Route("/{rest:path}", unknown, methods=["GET", "POST"]),
    ]
    router = Router(routes, redirect_slashes=False)
    return [Mount(LINKS_PATH, router), Mount("/{base:path}" + LINKS_PATH, router)]


async def _page(request: Request, visit: Visit) -> Response:
    secret, fallback = request.path_params["secret"], _phones_language(request)
    page = await run_in_threadpool(lambda: phone_page(visit, secret, visit.language() or fallback))
    return HTMLResponse(page, headers=_headers() | _KEEP_THE_PAGE)


async def _taps(request: Request, visit: Visit) -> Response:
    try:
        if (body := await body_of(request, MOST_BYTES)) is None:
            return _refusal(request, 413)
        call = Call.model_validate(json.loads(body))
    except (ValueError, RecursionError):
        return _refusal(request, 400)
    return JSONResponse(await run_in_threadpool(visit.answer, call), headers=_headers())


async def _photo(request: Request, visit: Visit) -> Response:
    """The body is the picture. The query has its `name` and `kind`, and the `day` and `tap` that it goes with."""
    query = request.query_params
    if (picture := await body_of(request, photos.MOST_BYTES)) is None:
        return _refusal(request, 413)
    kind = next((own for own in get_args(photos.PhotoKind) if own == query.get("kind")), None)
    if kind is None or (sent := visit.day_named(query.get("day"))) is None:
        return _refusal(request, 400)
    which = (query.get("tap", ""), query.get("name", ""), kind)
    try:
        await run_in_threadpool(visit.office.add_photo, sent.key, sent.holder, *which, picture)
    except InputError:
        return _refusal(request, 400)
    return JSONResponse({"saved": True}, headers=_headers())


def _file(content: Callable[[], str | bytes], media_type: str) -> Endpoint:
    async def endpoint(request: Request) -> Response:
        return Response(content(), media_type=media_type, headers=_headers() | {"Cache-Control": "max-age=3600"})

    return endpoint


def _patient(serve: Endpoint) -> Endpoint:
    """While the saved work cannot be reached, phones are told to try again."""

    async def endpoint(request: Request) -> Response:
        try:
            return await serve(request)
        except ElvError:
            _log.exception("A phone could not be served")
            return _refusal(request, 503)

    return endpoint


def _phones_language(request: Request) -> Language:
    tags = request.headers.get("Accept-Language", "").split(",")
    return next(filter(None, map(language_named, tags)), default_language())


def _refusal(request: Request, status: int) -> Response:
    headers = _headers() | ({"Retry-After": "10"} if status in (429, 503) else {})
    if request.method == "POST":
        return JSONResponse({"gone": status == 404}, status, headers)
    with speaking(_phones_language(request)):
        if status == 404:
            advice = _("It may have expired or been replaced. Ask the office for a new one.")
            return HTMLResponse(notice_page(_("This link does not work"), advice), status, headers)
        return HTMLResponse(
            notice_page(_("The office cannot be reached"), _("Try again in a minute.")), status, headers
        )


def _headers() -> dict[str, str]:
    return {
        OUR_HEADER: "1",
        "Cache-Control": "no-store",
        "Content-Security-Policy": content_policy(),
        "Referrer-Policy": "no-referrer",
        "X-Content-Type-Options": "nosniff",
        "X-Robots-Tag": "noindex",
    }
