"""Translated from reports by apl2py."""

import aplrt as apl


def Invoice(order):
    """The lines of an order's invoice"""
    lines = apl.member_of(order, "Lines")
    text = apl.split(
        apl.format_phrases(
            "8A1,I6,CF11.2",
            apl.vector(
                apl.mix(apl.each(apl.take)(8, apl.index(lines, ..., 1))),
                apl.index(lines, ..., [2, 3]),
            ),
        )
    )
    return apl.catenate(
        apl.enclose(apl.catenate("Invoice for ", apl.member_of(order, "Customer"))),
        apl.catenate(
            text,
            apl.enclose(
                apl.ravel(
                    apl.format_phrases(
                        "<Total>,CF20.2", apl.sum(apl.index(lines, ..., 3))
                    )
                )
            ),
        ),
    )


# apl2py lines: "reports/Invoice.aplf" 6:1 8:3 9:4 18:5
# apl2py checksum: 34e914b77a15a79d
