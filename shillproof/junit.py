"""Verdicts as JUnit XML. A case fails where its verdict is not the one on record."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from shillproof import tables
from verify import Decision


def as_junit(
    claims: Sequence[Decision], seconds: Mapping[str, float], kernel_failure: str | None = None
) -> str:
    """A failure of the kernel is one more case, named `kernel`."""
    cases = [one for claim in claims for one in claim.with_repair]
    failures = sum(case.verdict != case.on_record for case in cases)
    total = f"{sum(seconds[case.id] for case in cases):.3f}"
    root = Element("testsuites", time=total)
    suite = SubElement(
        root,
        "testsuite",
        name="shillproof",
        tests=str(len(cases) + bool(kernel_failure)),
        failures=str(failures + bool(kernel_failure)),
        errors="0",
        skipped="0",
        time=total,
    )
    for case in cases:
        element = SubElement(
            suite, "testcase", classname=case.paper, name=case.id, time=f"{seconds[case.id]:.3f}"
        )
        if case.verdict != case.on_record:
            message = f"{case.verdict}, but {case.on_record} is on record"
            SubElement(element, "failure", message=message).text = case.evidence
        SubElement(element, "system-out").text = f"{tables.verdict(case)}. {case.evidence}"
    if kernel_failure:
        element = SubElement(suite, "testcase", classname="Coq", name="kernel", time="0")
        SubElement(element, "failure", message="the proofs do not check").text = kernel_failure
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"
