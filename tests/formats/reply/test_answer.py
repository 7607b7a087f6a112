from hypothesis import given
from hypothesis import strategies as st

from coordination.formats.reply.answer import Answer, CellAnswer, read_answer, write_answer

ANSWER = Answer(
    reference="LVA-2027-0001", cells=(CellAnswer(ref="Ā", round=2, outcome="refused", text="No.\n"),)
)


def test_an_answer_reads_back_also_as_notepad_saves_it():
    data = write_answer(ANSWER)
    assert {read_answer(data.decode().encode(each)) for each in ("utf-8", "utf-8-sig", "utf-16")} == {ANSWER}


@given(st.integers(0, 200), st.binary(max_size=8))
def test_a_damaged_answer_gives_an_answer_or_none(at, noise):
    data = write_answer(ANSWER)
    assert isinstance(read_answer(data[:at] + noise + data[at + 2 :]), Answer | None)


def test_other_files_are_not_answers():
    assert {read_answer(data) for data in (b"", b"[]", b"[" * 100_000, b'{"format": "other"}')} == {None}
