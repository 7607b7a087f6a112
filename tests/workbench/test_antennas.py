import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from coordination.assessments import antennas
from coordination.assessments.models import LibraryAntenna, StoredAssessment
from coordination.formats.antennas.msi import read_pattern
from coordination.formats.pdf.pattern_plot import polar_plots
from coordination.formats.problems import BadInput
from coordination.radio.pattern import Pattern
from coordination.register.standing import freed, record
from tests.formats.antennas import making
from tests.people import make_user
from tests.samples import DATA, shared
from tests.workbench.making import msi, stored_cell


def upload(web, files):
    chosen = [SimpleUploadedFile(name, data) for name, data in files.items()]
    return web.post("/antennas/", {"patterns": chosen}, follow=True)


@pytest.fixture
def panel(lva):
    return antennas.add(lva, [("Šķērs 65.MSI", msi())], by=None, now=timezone.now()).new[0]


@pytest.mark.parametrize("name", ["Šķērs 65", "šķērs  65.msi", " ŠĶĒRS 65.pln "])
def test_a_name_is_found_in_any_case_and_with_its_extension(lva, panel, name):
    assert antennas.resolver(lva)(name) == read_pattern(msi(), "Šķērs 65")


def test_a_path_is_never_opened(lva, panel, tmp_path):
    (path := tmp_path / "Šķērs 65.msi").write_bytes(msi())
    with pytest.raises(BadInput, match="This is a path"):
        antennas.resolver(lva)(str(path))


def test_a_library_is_private_to_its_party(as_user, hosted_est, panel):
    with pytest.raises(BadInput, match="no pattern of this name"):
        antennas.resolver(hosted_est)(panel.name)
    theirs = as_user(make_user(hosted_est, "admin"))
    assert panel.name not in theirs.get("/antennas/").text
    for ask, part in ((theirs.get, ""), (theirs.get, "original/"), (theirs.post, "remove/")):
        assert ask(f"/antennas/{panel.pk}/{part}").status_code == 404


def test_several_files_are_added_once_and_come_back_byte_for_byte(web, panel):
    response = upload(
        web, {"a.msi": msi(), "b.txt": msi(31).decode().encode("utf-16"), panel.file_name: msi()}
    )
    assert "Added 2 patterns. 1 was already in the library." in response.text
    original = web.get(f"/antennas/{LibraryAntenna.objects.get(name='b').pk}/original/")
    assert original.content == msi(31).decode().encode("utf-16")
    assert original["Content-Disposition"] == 'attachment; filename="b.txt"'


def test_one_bad_file_stores_none_and_each_fault_names_its_file(web, panel):
    files = {"good.msi": msi(), "bad.msi": msi("x"), "empty.msi": b"", panel.file_name: msi(31)}
    faults = upload(web, files).context["form"].non_field_errors()
    assert [fault.split(",")[0].split(":")[0] for fault in faults] == [
        "bad.msi",
        "empty.msi",
        panel.file_name,
    ]
    assert "line 7" in faults[0]
    assert LibraryAntenna.objects.get() == panel


def test_no_file_is_an_error_at_the_field(web):
    assert upload(web, {}).context["form"].errors == {"patterns": ["Choose one or more files."]}


def test_removing_a_pattern_leaves_checked_cells_whole(web, lva, panel):
    stored_cell(lva, pattern=panel.pattern())
    web.post(f"/antennas/{panel.pk}/remove/")
    assert antennas.names(lva) == []
    assert StoredAssessment.objects.get().cell.pattern == read_pattern(msi(), "Šķērs 65")


def test_a_viewer_sees_the_plots_and_no_buttons(as_user, viewer, panel):
    web = as_user(viewer)
    assert "Upload" not in web.get("/antennas/").text
    page = web.get(f"/antennas/{panel.pk}/").text
    assert page.count('role="img"') == 2
    assert "Remove" not in page


def test_plots_run_clockwise_from_the_beam_and_downward_from_the_horizon():
    cut = ((0, 40), (90, 0), (180, 40), (270, 40))
    plots = polar_plots(Pattern(name="x", horizontal=cut, vertical=cut), 200)
    right, down = (plot.svg().split("<polyline")[-1] for plot in plots)
    assert " 172,100 " in right  # the centre is at 100,100 and the rim 72 from it
    assert " 100,172 " in down


def test_a_coarse_cut_is_plotted_as_arcs():
    cut = "4\n0 0\n90 0\n180 0\n270 0\n"
    plot, _ = polar_plots(read_pattern(f"HORIZONTAL {cut}VERTICAL {cut}".encode(), "x"), 200)
    assert " 150.9,49.1 " in plot.svg().split("<polyline")[-1]  # on the rim at 45°: 72 / √2 is 50.9


def test_vendors_files_upload_and_plot(web):
    upload(web, {path.name: path.read_bytes() for path in shared("samples/antennas").iterdir()})
    assert [web.get(f"/antennas/{a.pk}/").status_code for a in LibraryAntenna.objects.all()] == [200] * 3


@pytest.mark.parametrize("write", [making.atoll, making.pafx])
def test_each_usable_pattern_of_a_file_with_several_is_added_under_its_own_name(web, lva, write):
    data = write(("E// 4T", making.cuts(4)), ("Steep", making.cuts(60)), ("8T", making.cuts(8)))
    text = upload(web, {"export": data}).text
    assert "Added 2 patterns." in text
    assert "One pattern was passed over. “Steep”" in text
    found = antennas.resolver(lva)("e// 4t")
    assert (found.horizontal, found.vertical, found.gain_dbi) == (*making.cuts(4), 17.15)


def test_a_pattern_of_gains_that_an_earlier_release_took_is_refused_and_its_cells_are_named(web, lva, panel):
    cell = stored_cell(lva, pattern=panel.pattern())
    record(lva, [freed(cell, timezone.now(), None)], timezone.now())
    LibraryAntenna.objects.update(original=(DATA / "patterns" / "gains-dbi.msi").read_bytes())
    with pytest.raises(BadInput, match="gains"):
        antennas.resolver(lva)(panel.name)
    antennas.mark_refused(timezone.now())
    assert antennas.names(lva) == []
    assert f"The antenna pattern {panel.name} cannot be" in web.get("/").text
    page = web.get(f"/antennas/{panel.pk}/").text
    assert "seems to hold gains" in page
    assert cell.cell.ref in page
