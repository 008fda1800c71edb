"""System functions that format and parse: ⎕FMT, ⎕VFI, ⎕DT, ⎕DR, ⎕CSV, ⎕XML and more of ⎕JSON."""

import csv
import datetime
import io
from xml.etree import ElementTree

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import table

import aplrt as apl
from aplrt.values import from_items, text

test_fmt = table("""
'I3,F6.2,E9.2'⎕FMT 1 3⍴7 ¯1.005 1234 ⇒   7 ¯1.01   1.2E3
'CM<(>N<)>Q< >F12.2'⎕FMT 1234.5 ¯9876543.21 ¯2 ⇒    1,234.50↵************↵      (2.00)
'ZI4,<|>,BI2,<|>,LI3,<|>'⎕FMT 1 3⍴¯5 0 8 ⇒ ¯005|  |8  |
'3A1,X2,I2,T1,A1'⎕FMT(2 3⍴'abcdef')(1 2 3)'Z' ⇒ Zbc   1↵def   2↵      3
'G<(999) Z99>'⎕FMT 12034 ⋄ 'K2R<*>S<.,>F8.1'⎕FMT 1.5 ⋄ 'O<nil>I4'⎕FMT 0 ⇒ (012) 034↵***150,0↵ nil
'I2,2(<:>,ZI2)'⎕FMT 1 3⍴9 5 0 ⇒  9:05:00
⍴⎕FMT 5 ⋄ ⍴⎕FMT 2 2 2⍴1 ⋄ ⎕FMT'ab',(⎕UCS 13),'c' ⇒ 1 1↵5 3↵ab↵c
'I3'⎕FMT'a' ⇒ FORMAT ERROR
'F3.2'⎕FMT 1 ⇒ FORMAT ERROR
'2(I3'⎕FMT 1 ⇒ FORMAT ERROR
""")

test_numbers = table("""
⎕VFI' 1.5 -2 ¯3 1E2 1J1 .' ⇒  1 0 1 1 1 0  1.5 0 ¯3 100 1J1 0
';,'⎕VFI'1;,2 3; 4' ⋄ ⍴¨⎕VFI'' ⇒  1 1 0 1  1 0 0 4↵ 0  0
⎕DR¨(0 1)¯128 128 40000 3E9 0.5 1J1 'a' '⍳'(1 'a')⍬ ⇒ 11 83 163 323 645 645 1289 80 160 326 83
11 ⎕DR'A' ⋄ 163 ⎕DR 2 1 ⋄ 645 ⎕DR 80 ⎕DR 1.5 ⋄ 0 83 ⎕DR 5 300 ⇒ 0 1 0 0 0 0 0 1↵258↵1.5↵ 5 0  1 0
323 ⎕DR'abc' ⇒ LENGTH ERROR
≢∪⎕AV ⋄ ⎕AV⍳'aA0' ⋄ ⎕TC≡⎕AV[2 3 4] ⇒ 256↵18 66 49↵1
""")

test_dates = table("""
1 ⎕DT⊂1900 1 1 12 ⋄ ¯1 ⎕DT 45000.25 ⋄ 20 ¯11 ⎕DT 0 ⇒ 1.5↵ 2023 3 16 6 0 0 0↵ 1970 1 4 0 0 0 0
40 ⎕DT(1900 2 28)(1900 3 1) ⋄ 50 ⎕DT⊂2000 1 1 12 ⋄ 33 ⎕DT⊂1899 12 29 6 ⇒ 59 61↵2451545↵¯1.25
60 ¯20 ⎕DT 20240229.0105 ⋄ 30 ¯10 ⎕DT 30 ⎕DT⊂2024 12 31 1 2 5 ⇒  20240229 10500↵ 2024 366 1 2 4 0
0 ⎕DT(2023 2 29)(2024 2 29)(2024 1 1 24)'Z' 'no' ⇒ 0 1 0 1 0
1 ⎕DT⊂2023 13 1 ⇒ DOMAIN ERROR
2>|-/20 ⎕DT ⎕TS'J' ⋄ ⍴⎕AI ⋄ 0.01≤⎕DL 0.01 ⇒ 1↵4↵1
""")

test_csv = table("""
⎕CSV('a, b ' '" c","d""e"')'N' ⇒  a   b↵  c  d"e
⎕CSV('n,v' 'x,1.5' 'y,-2')'N'(1 2)1 ⇒   x   1.5   n  v↵  y  ¯2
(⎕CSV⍠('Separator' ';')('Decimal' ',')('Thousands' '.'))'1.234,5;;z' 'S'(2 5 4) ⇒ 1234.5 0  z
⍴¨(⎕CSV⍠'Invert' 1)('ab,1,x' 'c,2,y')'N'(1 2 0) ⇒  2 2  2
(⎕CSV⍠'Widths'(2 3))'12 45' 'S' 2 ⋄ (⎕CSV⍠'Ragged' 1)('1' '2,3,4')'N'(3 3) ⇒ 12 45↵1 0↵2 3
⎕CSV('1,2' '3')'N' ⇒ DOMAIN ERROR
⎕CSV'x' 'S' 2 ⇒ DOMAIN ERROR
⎕CSV'"x' 'S' ⇒ DOMAIN ERROR
↑((2 2⍴'a,b' ¯1.5 'c' 2)('k' 'v,'))⎕CSV'' 'N' ⇒ k,"v,"↵"a,b",-1.5↵c,2
(⍪1 2)(⎕CSV⍠'IfExists' 'Replace')'t' ⋄ ,⎕CSV't' '' 2 ⋄ (⍪1)⎕CSV't' ⇒ 1 2↵FILE NAME ERROR
""")

test_xml_and_json = table("""
(⎕XML'<?xml v?><a k="1&amp;">x <!--c--> y<b/><![CDATA[<z>]]></a>')[;1 2 3 5]
   ⇒ 0  a       7↵1     x y  4↵1  b       1↵1     <z>  4
(⎕XML⍠'Markup' 'Preserve')'<!--c-->' ⋄ ('whitespace' 'preserve'⎕XML'<a> </a>')[;5]
   ⇒ 0  !--c--         16↵5
¯1↓⎕XML 2 4⍴0 'a' ''('k' '"')1 'b' 1.5 ⍬ ⇒ <a k="&quot;">↵  <b>1.5</b>↵</a>
⎕XML'<a></b>' ⇒ DOMAIN ERROR
⎕JSON⊂3((2 2⍴1 2 3 4)('ab' 'cd'))2 ⋄ ⎕JSON⊂1 'null' ⇒ [{"ab":3,"cd":4}]↵null
j←⎕JSON⍠'Dialect' 'JSON5' ⋄ j j'{a:0x10, /*c*/ b:[1,],}' ⇒ {a:16,b:[1]}
""")

words = st.text(st.sampled_from('ab,"\n<&é'), max_size=4)


@given(st.lists(st.tuples(words, words), min_size=1, max_size=4))
def test_csv_agrees_with_pythons(rows):
    matrix = from_items([text(cell) for row in rows for cell in row], (len(rows), 2))
    written = apl.write_csv(matrix, "")
    assert list(map(tuple, csv.reader(io.StringIO(written)))) == rows
    assert apl.match(apl.read_csv([written, "S"]), matrix)


@given(words, words)
def test_xml_agrees_with_pythons(content, attribute):
    row = [0, "a", text(content), apl.vector("k", text(attribute.replace("\n", "")))]
    element = ElementTree.fromstring(apl.xml(["whitespace", "preserve"], from_items(row, (1, 4))))
    assert (element.text or "", element.get("k")) == (content, attribute.replace("\n", ""))


@given(st.datetimes(datetime.datetime(1905, 1, 1), datetime.datetime(2100, 1, 1)))
def test_dates_agree_with_pythons(moment):
    stamp = [*moment.timetuple()[:6], moment.microsecond // 1000]
    elapsed = (moment - datetime.datetime(1970, 1, 1)) // datetime.timedelta(milliseconds=1)
    assert apl.convert_time(12, [stamp]).tolist() == [elapsed]
    for code in 1, 10, 13, 32, 40, 50, -2, -10, -11:
        there = apl.convert_time([-1, code], [stamp])
        assert np.array_equal(apl.convert_time([code, -1], there)[0], stamp)
