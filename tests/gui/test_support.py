from zipfile import ZipFile

import pytest

from gui.errors import ErrorReporter
from io_excel import read_book


@pytest.mark.parametrize("ticked", [False, True])
def test_the_support_bundle_has_plant_data_only_when_ticked(window, user, planned, tmp_path, ticked):
    user.answer("OK")
    try:
        raise KeyError("Secret sauce")
    except KeyError as error:
        ErrorReporter(window).report(KeyError, error, error.__traceback__)
    user.wait(lambda: user.messages)

    def agree(form):
        form.fields[""].setChecked(ticked)
        form.accept()

    user.fill(agree)
    user.choose_file(path := tmp_path / "help.zip")
    user.trigger("Save a support bundle")
    user.wait_idle()
    with ZipFile(path) as bundle:
        about, log = (bundle.read(name).decode() for name in ("about.txt", "lotline.log"))
        assert all(fact in about for fact in ("Lotline: ", "physical", "GB free", "ortools: "))
        assert "KeyError" in log
        assert "test_support.py" in log
        assert ("Secret sauce" in log) == ("plant.xlsx" in bundle.namelist()) == ticked
        if ticked:
            assert read_book(bundle.extract("plant.xlsx", tmp_path / "sent")).problem == read_book(planned).problem
