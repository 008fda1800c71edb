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


@apl.specialised
def wrap(width, text):
    """Break the text at blanks into lines no longer than width, where its words allow"""
    lines = apl.reshape(0, apl.enclose(""))
    line = ""
    new_items = []
    for word in apl.items(apl.split_on(" ", text)):
        if apl.tally(line) == 0:
            line = word
        elif apl.holds(
            apl.formula(lambda: width >= 1 + (apl.tally(line) + apl.tally(word)))
        ):
            line = apl.append(line, apl.catenate(" ", word))
        else:
            new_items.append(apl.enclose(line))
            line = word
    lines = apl.extend(lines, new_items)
    if apl.tally(line) > 0:
        lines = apl.catenate(lines, apl.enclose(line))
    return lines


opening = (
    "It was the best of times, it was the worst of times, it was the age of wisdom"
)

if __name__ == "__main__":
    apl.display(apl.mix(wrap(30, opening)))
    apl.display(commonest(4, opening))

# apl2py lines: "words.apl" 8:3 10:5 11:6 14:9 18:11 19:12 22:13 23:14 26:17 29:19 30:20 31:21 33:22 34:23 35:24 38:25 40:27 41:28 43:31 44:32 48:36 52:0 53:37 54:38
# apl2py checksum: 28563702faa971cf
