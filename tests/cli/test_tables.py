"""A sequence as a spreadsheet saves it."""

from pytest import mark, raises

from sympy_classic_rsolve.reading.text.number_lists import read_numbers

ROWS = [(k, 10**k - 1) for k in range(1, 6)]


@mark.parametrize("row", ["{},{}", "{};{}", "{}\t{}", "{} {}", '"{}","{}"', "{};{};"])
@mark.parametrize("head", [("n", "a"), ("n", "a(n)"), ("k", "x_k"), ("Year", "Count")])
def test_a_header_and_empty_rows_are_skipped(row, head):
    rows = [head, *ROWS[:2], ("", ""), *ROWS[2:]]
    text = "".join(row.format(*cells) + "\n" for cells in rows)
    assert read_numbers([text]) == ([term for _, term in ROWS], 1)


@mark.parametrize("form", ["sep=,\nn,a\n{}", "```csv\nn,a\n{}```", "n,a\n(s),(m)\n{}"])
def test_the_lines_around_a_table_are_skipped(form):
    text = form.format("".join(f"{k},{term}\n" for k, term in ROWS))
    assert read_numbers([text]) == ([term for _, term in ROWS], 1)


@mark.parametrize("last", ["4 9 999", "4,9,999", "4;99,5", "4", "4,n/a\n5,1"])
def test_a_broken_row_does_not_turn_the_indices_into_terms(last):
    with raises(ValueError, match='the row "4.* is not one index'):
        read_numbers([f"1 9\n2 99\n3 999\n{last}"])
