"""Translated from reports by apl2py."""

import aplrt as apl


def Invoice(order):
    """The lines of an order's invoice"""
    lines = apl.member_of(order, "Lines")
    items = apl.vector(
        apl.mix(apl.each(apl.take)(8, apl.index(lines, ..., 1))),
        apl.index(lines, ..., [2, 3]),
    )
    text = apl.split(apl.format_phrases("8A1,I6,CF11.2", items))
    lines_flat = apl.ravel(
        apl.format_phrases("<Total>,CF20.2", apl.sum(apl.index(lines, ..., 3)))
    )
    return apl.concatenate(
        apl.enclose(apl.catenate("Invoice for ", apl.member_of(order, "Customer"))),
        text,
        apl.enclose(lines_flat),
    )


# apl2py lines: "reports/Invoice.aplf" 6:1 8:3 9:4 14:5
# apl2py checksum: 21ccd10300db08d6
