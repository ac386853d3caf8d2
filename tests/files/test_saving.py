"""What a command writes replaces a file whole, or not at all."""

import pytest

from ardusoar_py.cli import main
from ardusoar_py.errors import UserError
from ardusoar_py.files.saving import save_text


def test_a_write_that_fails_part_way_leaves_the_old_file(tmp_path):
    def parts():
        yield "half"
        raise OSError(28, "No space left on device")

    (path := tmp_path / "report.html").write_text("old")
    with pytest.raises(UserError, match="No space left"):
        save_text(path, parts())
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "report.html").write_text("old")
    monkeypatch.setattr("os.access", lambda asked, mode: asked != path)  # A change of permissions would not stop root.
    with pytest.raises(UserError, match="Permission denied"):
        save_text(path, ["new"])
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--params mine.txt --json mine.txt", "being read"),
        ("--plot both.png --json both.png", "named twice"),
        ("--sweep SOAR_R=1 --sweep soar_r=2,3", "SOAR_R is swept twice"),
    ],
)
def test_the_bench_refuses_before_it_flies(flags, says, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.txt").write_text("SOAR_R,1\n")
    assert main(["bench", "soar", *flags.split()]) == 2
    assert says in capsys.readouterr().err
