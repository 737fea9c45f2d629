"""The routes. A problem lives in its address and a practice session in the browser, so the server keeps nothing."""

import json
import secrets
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from flask import Blueprint, Flask, Response, abort, current_app, g, redirect, render_template, request, url_for
from werkzeug.exceptions import HTTPException

from tutor import locale
from tutor.errors import TutorError
from tutor.exercise import registry
from tutor.exercise.sources import bundled
from tutor.files.text import MEGABYTE
from tutor.locale import Message
from tutor.render import reference
from tutor.render.documents import html
from tutor.web import forms, tasks
from tutor.web.workers import Overloaded, Workers

MAX_REQUEST = MEGABYTE + 100_000
MAX_MOVES = 3000
_POLICY = "default-src 'none'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; script-src 'self'; "
_HEADERS = {
    "Content-Security-Policy": _POLICY + "connect-src 'self'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}

pages = Blueprint("pages", __name__, url_prefix=f"/<any({', '.join(locale.LANGUAGES)}):lang>")


def create_app(workers: Workers, is_ours: Callable[[str], bool], lang: str | None = None) -> Flask:
    """`is_ours` judges the Host header. Without `lang`, the browser's language is used."""
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST, MAX_FORM_MEMORY_SIZE=MAX_REQUEST, WORKERS=workers)
    app.jinja_env.globals.update(say=_say, link=_link)
    app.register_blueprint(pages)
    app.register_error_handler(Exception, _refuse)

    @app.before_request
    def check_host() -> None:
        g.lang = lang or request.accept_languages.best_match(locale.LANGUAGES) or "en"
        g.lang = (request.view_args or {}).pop("lang", g.lang)
        if not is_ours(request.host):
            abort(421)

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    app.add_url_rule("/", "home", lambda: redirect(url_for("pages.index", lang=g.lang)))
    app.add_url_rule("/document.css", "stylesheet", lambda: Response(html.stylesheet(), mimetype="text/css"))
    return app


def _say(key: str, **parts: Any) -> str:
    return Message(key if "." in key else f"web.{key}", **parts).text(g.lang)


def _link(page: str, name: str | None = None, lang: str | None = None) -> str:
    """To another page about the problem in hand; or, with `name`, about that exercise or method as it stands."""
    own = name is None and "name" in (request.view_args or {})
    name = (request.view_args or {}).get("name") if own else name
    query = request.query_string.decode("ascii", "ignore") if own else ""
    return url_for(f"pages.{page}", lang=lang or g.lang, name=name) + f"?{query}" * bool(query)


def _workers() -> Workers:
    return current_app.config["WORKERS"]


@cache
def _names() -> frozenset[str]:
    return frozenset(bundled() + registry.names())


def _problem(name: str) -> tasks.Problem:
    if name not in _names():
        abort(404)
    inputs = {key: value.strip() for key, value in request.args.items() if value.strip()}
    variant = inputs.pop("variant", None)
    return tasks.Problem(name, tuple(inputs.items()), variant)


def _moves() -> list[str]:
    try:
        moves = json.loads(request.form.get("moves", "[]"))
    except (ValueError, RecursionError):
        abort(400)
    if not isinstance(moves, list) or len(moves) > MAX_MOVES:
        abort(400)
    answers = (move for move in moves if move not in (tasks.HINT, tasks.SKIP))
    if not all(isinstance(move, str) and move[:1] == tasks.ANSWER for move in answers):
        abort(400)
    return moves


@cache
def _index(lang: str) -> str:
    exercises, methods = reference.exercises_by_family(lang), reference.methods_by_family(lang)
    title_of = partial(reference.family_title, lang=lang)
    return render_template("index.html", exercises=exercises, methods=methods, title_of=title_of)


@pages.get("/")
def index() -> str:
    return _index(g.lang)


@pages.get("/<name>")
def problem(name: str) -> str:
    chosen = _problem(name)
    if name in registry.names() and chosen.variant is None:
        return _form(chosen)
    return render_template("problem.html", **_workers().quickly(tasks.statement, chosen, g.lang))


def _form(chosen: tasks.Problem, error: str = "") -> str:
    method = registry.find(chosen.name)
    main, further = forms.fields(method, g.lang, dict(chosen.inputs))
    title = method.title.text(g.lang)
    return render_template("form.html", title=title, name=chosen.name, main=main, further=further, error=error)


@pages.get("/<name>/solution")
def solution(name: str) -> str:
    return render_template("problem.html", **_workers().slowly(tasks.solution, _problem(name), g.lang))


@pages.get("/<name>/fresh")
def fresh(name: str) -> Any:
    return redirect(url_for("pages.practice", lang=g.lang, name=_problem(name).name, variant=secrets.randbelow(10**6)))


@pages.get("/<name>/practice")
def practice(name: str) -> str:
    stated = _workers().quickly(tasks.statement, _problem(name), g.lang)
    return render_template("practice.html", turn=_workers().quickly(tasks.turn, _problem(name), g.lang, []), **stated)


@pages.post("/<name>/practice")
def move(name: str) -> str:
    return render_template("turn.html", turn=_workers().quickly(tasks.turn, _problem(name), g.lang, _moves()))


@pages.post("/<name>/preview")
def preview(name: str) -> str:
    return _workers().quickly(tasks.preview, _problem(name), g.lang, _moves(), request.form.get("text", ""))


@pages.get("/<name>/template")
def template(name: str) -> Response:
    text = _workers().quickly(tasks.blank, _problem(name), g.lang)
    return Response(text, mimetype="text/plain", headers={"Content-Disposition": f'attachment; filename="{name}.txt"'})


@pages.route("/<name>/marks", methods=["GET", "POST"])
def marks(name: str) -> tuple[str, int]:
    stated, report, error = _workers().quickly(tasks.statement, _problem(name), g.lang), "", ""
    file, typed = request.files.get("file"), request.form.get("typed", "")
    if file or typed:
        data, called = (file.read(), file.filename or "") if file else (typed.encode(), "answers.txt")
        try:
            report = _workers().slowly(tasks.marks, _problem(name), g.lang, data, called)
        except TutorError as refusal:
            error = refusal.message.text(g.lang)
    return render_template("marks.html", report=report, error=error, typed=typed, **stated), 400 if error else 200


def _refuse(error: Exception) -> tuple[str, int]:
    """A problem typed into a form goes back to the form, with what was typed still in it."""
    if isinstance(error, TutorError):
        text, status = error.message.text(g.lang), 503 if isinstance(error, Overloaded) else 400
    elif isinstance(error, HTTPException):
        status = error.code or 400
        text = _say(f"web.status.{status if locale.exists(f'web.status.{status}') else 400}")
    else:
        text, status = _say("errors.internal", cause=type(error).__name__), 500
    name = (request.view_args or {}).get("name", "")
    if request.endpoint in ("pages.move", "pages.preview") or status == 421:
        return html.words(text), status
    if isinstance(error, TutorError) and name in registry.names():
        return _form(_problem(name), text), status
    return render_template("error.html", title=_say("sorry"), error=text), status
