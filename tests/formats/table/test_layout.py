import pytest

from coordination.formats.reader import UnknownHeaders
from tests.formats.files import as_csv, cells, problems, read, saved, workbook

HEADER = ["Ref", "Lat", "Lon", "Technology", "Frequency", "Bandwidth", "Height", "EIRP (dBm)"]
ROW = ["A", "57.7752", "26.011", "NR", "3450", "100", "42", "75"]
CLEAN = cells(as_csv([HEADER, ROW]))
BLANK = [""] * 7


@pytest.mark.parametrize(
    "rows",
    [
        [["Cell", "Position", "", "Radio parameters", "", "", "Antenna", ""], HEADER, ROW],
        [
            [*HEADER[:4], "Frequency", "", "Antenna", "EIRP"],
            [*[""] * 4, "from", "to", "height", "dBm"],
            [*ROW[:4], "3400", "3500", "42", "75"],
        ],
        [
            [*HEADER[:7], "EIRP"],
            ["text", "deg", "deg", "NR/LTE", "GHz", "MHz", "m AGL", "dBW"],
            [*ROW[:4], "3.45", "100", "42", "45"],
        ],
        [[*BLANK, "per MHz"], HEADER, [*ROW[:7], "55"]],
        [HEADER, [*BLANK, "per MHz"], [*ROW[:7], "55"]],
        [["Operator:", "Example Mobile", "", "", "Date:", "1 June"], HEADER, ROW],
        [["", "", "The 3.5 GHz cells within 30 km of the border"], HEADER, ROW],
        [HEADER, ["Valka region"], ROW, ["", "Planned"], ["* to be confirmed"], ["1)", "As licensed"]],
        [["Powers in dBm, heights in m"], HEADER, ROW],
    ],
)
def test_a_header_in_several_rows_and_rows_that_are_only_labels_are_read(rows):
    assert cells(as_csv(rows)) == CLEAN


@pytest.mark.parametrize(
    "rows",
    [
        [[*BLANK, "SSB"], HEADER, ROW],
        [["Cell", "Position", "", "", "", "", "", "Per beam"], HEADER, ROW],
        [["Cell", "Position", "", "", "", "", "", "Averaged"], HEADER, ROW],
        [HEADER, [*BLANK, "dBm/RE"], ROW],
        [HEADER, [*BLANK, "dBW"], ROW],
        [["All powers are per 5 MHz"], [], HEADER, ROW],
        [["EIRP of the SSB"], HEADER, ROW],
        [HEADER, ["Powers per resource element"], ROW],
        [[*HEADER[:7], "EIRP (dBm)*"], ROW, ["* per MHz"]],
    ],
)
def test_what_another_row_says_of_a_column_is_never_dropped(rows):
    with pytest.raises(UnknownHeaders) as caught:
        read(as_csv(rows))
    (header,) = caught.value.questions
    assert "EIRP" in header
    assert cells(as_csv(rows), mapping={header: "eirp (dBm)"}) == CLEAN


def test_a_mapping_for_a_file_without_the_note_does_not_answer_it():
    with pytest.raises(UnknownHeaders, match="per MHz"):
        read(as_csv([["Powers are per MHz"], HEADER, ROW]), mapping={"EIRP (dBm)": "eirp (dBm)"})


@pytest.mark.parametrize(("header", "value"), [("CRS", "UTM 35N"), ("Zone", "35")])
def test_a_column_that_speaks_of_utm_keeps_a_position_from_being_taken_for_l_est97(header, value):
    data = as_csv([["Ref", "X", "Y", *HEADER[3:], header], ["A", "393059", "6440390", *ROW[3:], value]])
    assert "needs its zone" in str(problems(data, mapping={header: "ignore"})[0].message)
    assert cells(data, mapping={header: "grid"})[0].latitude == pytest.approx(58.092, abs=1e-5)


def test_a_lone_ref_is_a_cell_that_lacks_its_values():
    assert {str(problem.place) for problem in problems(as_csv([HEADER, ROW, ["LV-9"]]))} == {"row 3"}


def test_every_row_is_read_passed_over_or_in_error():
    data = as_csv([["Plan"], [], HEADER, ["North"], ROW, ["B", *ROW[1:7], "x"], ["C", *ROW[1:]]])
    with pytest.raises(ValueError, match="not a number") as caught:
        read(data)
    submission = caught.value.submission
    assert [entry.ref for entry in submission.entries] == ["A", "C"]
    assert [(rows.outcome, rows.numbers) for rows in submission.account.sheets[0].rows] == [
        ("passed_over", "1"),
        ("read", "3"),
        ("passed_over", "4"),
        ("read", "5, 7"),
        ("error", "6"),
    ]


def test_a_sheet_without_a_header_continues_the_one_before_and_other_figures_are_named():
    more = [["Continued"], ["B", *ROW[1:]], ["C", *ROW[1:]]]
    costs = [["Mast", "steel", "tall", 1, "x", "y", "z", "w", 2, 3, 4]]
    submission = read(saved(workbook(First=[HEADER, ROW], Second=more, Costs=costs)))
    assert [entry.ref for entry in submission.entries] == ["A", "B", "C"]
    assert any("“Costs” was not read" in str(warning.message) for warning in submission.warnings)


def test_a_second_sheet_with_a_doubtful_header_is_asked_about_and_not_passed_over():
    second = [[*HEADER[:7], "EIRP per beam (dBm)"], ["B", *ROW[1:]]]
    assert "beam" in str(problems(saved(workbook(First=[HEADER, ROW], Second=second)))[0].message)
