"""Every file of a report, as bytes, from its results."""

import base64
import operator
import re
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape
from markupsafe import Markup

from shillproof import tables, text
from shillproof.figures.style import render
from shillproof.records import as_json
from shillproof.report import findings
from shillproof.report.blocks import Listing, Picture
from shillproof.report.results import Results, run_tasks
from shillproof.report.sections import sections
from upperbound import Sweep
from verify import Decision

_CAVEAT = (
    '"Kernel" means that Coq checked the statement, or its refutation, within the scope that is '
    'given with the claim; "on record" that it did so for these very sources. "Steps only" means '
    "that a machine decided each step, but not how they join. The wording, the formal statements "
    "and the joining arguments were written by a language model, and have not been peer-reviewed."
)


def files(results: Results, sweep: Sweep) -> dict[str, bytes]:
    body = sections(results)
    pictures = [block for section in body for block in section.blocks if isinstance(block, Picture)]
    drawn = run_tasks({p.name: partial(_draw, p) for p in pictures}, sweep, "figures")
    context = {
        "results": results,
        "answer": findings.answer(results),
        "flaws": findings.flaws(results),
        "findings": findings.standing(results),
        "caveat": _CAVEAT,
        "sections": body,
        "groups": {
            name: group
            for name, group in tables.grouped(results.claims).items()
            if name != tables.REPAIRS
        },
        "images": {
            name: base64.b64encode(formats["svg"]).decode() for name, formats in drawn.items()
        },
    }
    templates = _templates()
    pages = ("README.md", "index.html")
    return {
        **{
            f"figures/{p.name}.{kind}": content
            for p in pictures
            for kind, content in drawn[p.name].items()
        },
        **{page: templates.get_template(page).render(context).encode() for page in pages},
        **latex_files(results),
        "results.json": as_json(results).encode(),
    }


def latex_files(results: Results) -> dict[str, bytes]:
    names, templates = ("constants.tex", "ledger.tex"), _templates()
    return {name: templates.get_template(name).render(results=results).encode() for name in names}


def _draw(picture: Picture) -> dict[str, bytes]:
    figure = picture.draw()
    return {kind: render(figure, kind) for kind in ("svg", "pdf")}


def _filter_keys(claim: Decision) -> list[str]:
    """Its own verdict. "supported" also finds the claims whose repair is only supported."""
    return [
        claim.verdict,
        *(["supported"] if claim.repair and claim.repair.verdict == "supported" else []),
    ]


def _macro_name(name: str) -> str:
    return "".join(
        word.capitalize() for word in {"c": "small_c", "K": "big_k"}.get(name, name).split("_")
    )


def _latex_number(decimal: str) -> str:
    return re.sub(r"e\+?(-?\d+)", r"\\times 10^{\1}", decimal)


def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("shillproof.report"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "html": lambda prose: Markup(text.as_html(prose)),
        "markdown": text.as_markdown,
        "cell": lambda prose: text.as_markdown(prose).replace("|", r"\|"),
        "latex": text.as_latex,
        "plain": text.as_plain,
        "filter_keys": _filter_keys,
        "macro_name": _macro_name,
        "latex_number": _latex_number,
    }
    environment.tests |= {
        "contains": operator.contains,
        "picture": lambda block: isinstance(block, Picture),
        "listing": lambda block: isinstance(block, Listing),
    }
    environment.globals["tables"] = tables
    return environment
