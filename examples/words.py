"""Translated from words.apl by apl2py."""

import aplrt as apl

# Splitting, counting and wrapping text.


def words(omega):
    """The runs of letters, in lower case"""
    lower = apl.fold_case(omega)
    return apl.partition(apl.member(lower, apl.fold_case(apl.ALPHABET)), lower)


@apl.ambivalent
def commonest(alpha, omega):
    """The ⍺ (by default 3) commonest words, each beside its count"""
    if alpha is None:
        alpha = 3
    table = apl.key(lambda alpha, omega: apl.catenate(alpha, apl.tally(omega)))(
        words(omega)
    )
    order = apl.grade_down(apl.index(table, ..., 2))
    return apl.index(table, apl.take(apl.minimum(alpha, apl.tally(order)), order), ...)


def wrap(width, text):
    """Break the text at blanks into lines no longer than width, where its words allow"""
    lines = apl.reshape(0, apl.enclose(""))
    line = ""
    for word in apl.items(apl.partition(apl.not_equal(text, " "), text)):
        if 0 == apl.tally(line):
            line = word
        elif apl.holds(
            apl.greater_equal(width, 1 + (apl.tally(line) + apl.tally(word)))
        ):
            line = apl.catenate(line, apl.catenate(" ", word))
        else:
            lines = apl.catenate(lines, apl.enclose(line))
            line = word
    if 0 < apl.tally(line):
        lines = apl.catenate(lines, apl.enclose(line))
    return lines


opening = (
    "It was the best of times, it was the worst of times, it was the age of wisdom"
)

if __name__ == "__main__":
    apl.display(apl.mix(wrap(30, opening)))
    apl.display(commonest(4, opening))

# apl2py checksum: ab2661c7951d1402
