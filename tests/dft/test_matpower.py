"""MATPOWER case files as the `branches` feed."""

from decimal import Decimal

import pytest

from cuadre.feeds.layout import Unreadable
from cuadre.feeds.layouts.matpower import Matpower
from tests.harness import shared

CASE = """function mpc = made_up
% mpc.branch = [ 9 9 ];
mpc.version = '2';
mpc.baseMVA = 50;
mpc.bus = [1 3; 2 1; 30 1; 4 4];
%{
mpc.branch = [ 8 8 ];
%}
mpc.branch = [
    1  2  0.01  1e-1  0  250  0 0 0 0 1;  % a comment
    1, 2, 0, 0.2, 0, 0, 0, 0, 0.98, 0, 1
    2  30 0     0.05  0  Inf ...
       0 0 0 0 0;
    2  4  0     0.05  0  10   0 0 0 0 1;
];
"""
PATH = "landing/branches/BCS/grid.m"


def rows(text, path=PATH):
    return list(Matpower().rows(text.encode(), path).rows)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_branches_are_put_on_100_mva_and_keep_their_lines(ending):
    read = [
        (line, *cells[:4], Decimal(cells[4]), Decimal(cells[5]), cells[6] and Decimal(cells[6]), cells[7])
        for line, cells in rows(CASE.replace("\n", ending))
    ]
    assert read == [
        (10, "BCS", "1-2-1", "1", "2", Decimal("0.02"), Decimal("0.2"), 250, "true"),
        (11, "BCS", "1-2-2", "1", "2", 0, Decimal("0.4"), "", "true"),
        (13, "BCS", "2-30-1", "2", "30", 0, Decimal("0.1"), "", "false"),
        (14, "BCS", "2-4-1", "2", "4", 0, Decimal("0.1"), 10, "false"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1e-1", "1/10", "line 10, value '1/10': It is not a number"),
        ("2  4 ", "2  5 ", "line 14, value '5': mpc.bus has no such bus"),
        ("10   0 0", "10   0", "line 14: This row of mpc.branch has 10 values"),
        ("1;\n];\n", "1;\n", "no complete matrix mpc.branch"),
        (
            "1;\n];\n",
            "1;\n];\nmpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / 2;",
            "line 16: The file changes mpc.branch",
        ),
        ("1;\n];\n", "1;\n] * 2;", "The file changes mpc.branch"),
        ("mpc.baseMVA = 50;", "", "no positive mpc.baseMVA"),
    ],
)
def test_what_could_be_misread_is_refused(old, new, message):
    with pytest.raises(Unreadable, match=message):
        rows(CASE.replace(old, new))


def test_the_folder_must_name_the_system():
    with pytest.raises(Unreadable, match="landing/branches/<system>/"):
        rows(CASE, "landing/branches/grid.m")


def test_a_published_case_of_2000_buses():
    read = rows(shared("data", "networks", "pglib_opf_case2000_goc.m").read_text())
    assert len({cells[1] for _, cells in read}) == 3639
    assert sum(cells[-1] == "false" for _, cells in read) == 6
