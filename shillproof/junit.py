"""Verdicts as JUnit XML. A case fails only where its verdict is not the one on record."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify import Decision


def as_junit(claims: Sequence[Decision]) -> str:
    cases = [one for claim in claims for one in claim.with_repair]
    failures = sum(case.verdict != case.on_record for case in cases)
    root = Element("testsuites")
    suite = SubElement(
        root,
        "testsuite",
        name="shillproof",
        tests=str(len(cases)),
        failures=str(failures),
        errors="0",
    )
    for case in cases:
        element = SubElement(suite, "testcase", classname=case.paper, name=case.id)
        if case.verdict != case.on_record:
            message = f"{case.verdict}, but {case.on_record} is on record"
            SubElement(element, "failure", message=message).text = case.evidence
        SubElement(element, "system-out").text = f"{case.verdict}. {case.evidence}"
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"
